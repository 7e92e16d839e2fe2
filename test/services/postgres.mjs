// A real PostgreSQL server on loopback.
import { execFileSync } from "node:child_process";
import { chownSync, existsSync, readdirSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { quietPort } from "../deploy/nginx.mjs";
import { eventually } from "../support/http.mjs";
import { start } from "../support/process.mjs";
import { temporaryFolder } from "../support/project.mjs";
import { findProgram } from "./programs.mjs";

const DEBIAN = "/usr/lib/postgresql";
const folders = existsSync(DEBIAN) ? readdirSync(DEBIAN).map((version) => join(DEBIAN, version, "bin")) : [];
const PROGRAM = realpathSync(
  findProgram({ names: ["postgres"], debian: "postgresql", conda: "postgresql", folders }),
);

/** PostgreSQL refuses to run as root, so root starts it as `nobody`. */
const ACCOUNT = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};

/** Starts an empty server. `url` names its database. */
export async function startPostgres() {
  const cwd = temporaryFolder();
  if (ACCOUNT.uid) chownSync(cwd, ACCOUNT.uid, ACCOUNT.gid);
  const options = { cwd, ...ACCOUNT };
  const init = [
    "--pgdata=data",
    "--username=test",
    "--auth=trust",
    "--encoding=UTF8",
    "--no-locale",
    "--no-sync",
  ];
  execFileSync(join(dirname(PROGRAM), "initdb"), init, options);

  const port = await quietPort();
  const server = start(
    PROGRAM,
    ["-D", "data", "-h", "127.0.0.1", "-p", String(port), "-k", "", "-F"],
    options,
  );
  await eventually(() => {
    if (!server.running()) throw new Error(`${PROGRAM} did not start:\n${server.output()}`);
    return /ready to accept connections/.test(server.output());
  });
  // SIGTERM would wait for the clients to leave.
  const stop = () => (server.child.kill("SIGINT"), server.closed);
  return { url: `postgres://test@127.0.0.1:${port}/postgres`, stop };
}
