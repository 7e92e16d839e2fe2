// A project on TypeScript 7 with an operator that is right and an assignment that is wrong.
import { chmodSync, mkdirSync, symlinkSync } from "node:fs";
import { installedProject } from "../../support/installed.mjs";

export const FILE = "src/api.ts";

const SOURCE = `import { header, route } from "weft-http";

const both = route\`GET /é/{id:int}\` & header("user-agent");
export const api = both.map((id, agent) => agent.repeat(id));
export const wrong: string = 1;
`;

/** `files` are added to it. */
export function sampleProject(files = {}) {
  const project = installedProject(
    {
      "package.json": { private: true, type: "module", dependencies: { "weft-http": "*" } },
      [FILE]: SOURCE,
      ...files,
    },
    { backend: "ts7" },
  );
  const { bin } = JSON.parse(project.read("node_modules/weft-http/package.json"));
  const script = project.path(`node_modules/weft-http/${bin["weft-http"]}`);
  chmodSync(script, 0o755);
  mkdirSync(project.path("node_modules/.bin"));
  symlinkSync(script, project.path("node_modules/.bin/weft-http"));
  return project;
}
