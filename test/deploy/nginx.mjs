// A real nginx on loopback, with the configuration that docs/guides/deployment.md shows.
import { randomInt } from "node:crypto";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { eventually, open } from "../support/http.mjs";
import { start } from "../support/process.mjs";
import { ROOT, temporaryFolder } from "../support/project.mjs";

const [, DOCUMENTED] = /^```nginx\n(.*?)^```/ms.exec(
  readFileSync(join(ROOT, "docs/guides/deployment.md"), "utf8"),
);

/** A free port below those that the system hands out, so that no other test gets it during a restart. */
export async function quietPort() {
  const port = randomInt(20_000, 32_000);
  const probe = createServer().listen(port, "127.0.0.1");
  try {
    await once(probe, "listening");
  } catch (error) {
    if (error.code === "EADDRINUSE") return quietPort();
    throw error;
  }
  await once(probe.close(), "close");
  return port;
}

function configuration(port, [first, second]) {
  const addresses = {
    "listen 80;": `listen 127.0.0.1:${port};`,
    ":3031": `:${first}`,
    ":3032": `:${second}`,
  };
  const site = DOCUMENTED.replace(/listen 80;|:303[12]/g, (found) => addresses[found]);
  const folders = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (name) => `${name}_temp_path ${name};`,
  );
  // Under root the workers would run as nobody, who may not enter the temporary folder.
  return `${process.getuid() === 0 ? "user root;" : ""}
    daemon off; pid nginx.pid; error_log stderr; worker_processes 2;
    events {}
    http { access_log off; ${folders.join(" ")}\n${site} }`;
}

/** Runs nginx in front of two ports for as long as `use` runs. */
export async function withNginx(upstreams, use) {
  const [folder, port] = [temporaryFolder(), await quietPort()];
  writeFileSync(join(folder, "nginx.conf"), configuration(port, upstreams));
  // Debian puts it where only root's PATH looks.
  const env = { PATH: `${process.env.PATH}:/usr/sbin` };
  const nginx = start("nginx", ["-p", folder, "-c", "nginx.conf", "-e", "stderr"], { env });
  try {
    await eventually(() => {
      if (!nginx.running()) throw new Error(`nginx (Debian's nginx-light) did not start:\n${nginx.output()}`);
      return open(port).then(
        ({ socket }) => socket.destroy(),
        () => false,
      );
    });
    return await use({ port, output: nginx.output });
  } finally {
    await nginx.stop();
  }
}
