import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import { assertServes, copySources, install, linkFromCheckout, succeed } from "./consumer.mjs";

/** The development dependencies that `prepare` uses, besides the peers, whose types it needs. */
const FOR_THE_BUILD =
  /^(?:@types\/(?:node|ws|mime-types)|@typescript\/native|typescript|esbuild|rolldown|vite)$/;

/** npm installs every development dependency in its clone, and most of them are only for the tests. */
function dropTestTools(repository) {
  const path = join(repository, "package.json");
  const manifest = JSON.parse(readFileSync(path, "utf8"));
  for (const name of Object.keys(manifest.devDependencies)) {
    if (!FOR_THE_BUILD.test(name) && !(name in manifest.peerDependencies))
      delete manifest.devDependencies[name];
  }
  writeFileSync(path, JSON.stringify(manifest));
}

test("a project that installed from a git URL builds with tspc and serves", async () => {
  const repository = await copySources();
  dropTestTools(repository);
  const settings = ["user.name=test", "user.email=test@example.com", "commit.gpgsign=false"];
  const git = (...args) => succeed("git", [...settings.flatMap((each) => ["-c", each]), ...args], repository);
  await git("init");
  await git("add", ".");
  await git("commit", "--message", "Sources");

  const project = await install([`git+${pathToFileURL(repository)}`], []);
  linkFromCheckout(project, "typescript", "ts-patch");
  await project.build();
  await assertServes(project);
});

test.run();
