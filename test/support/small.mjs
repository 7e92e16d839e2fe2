// Projects that get a stand-in for @types/node. A small build on TypeScript 5 then takes a third less time.
// Use them where the program needs no more of Node than small-node-types/index.d.ts declares.
import { join } from "node:path";
import { installedProject } from "./installed.mjs";
import { Project } from "./project.mjs";

const nodeTypes = join(import.meta.dirname, "small-node-types");

export const smallProject = (files, options) => new Project(files, { nodeTypes, ...options });

export const smallInstalledProject = (files, options) => installedProject(files, { nodeTypes, ...options });
