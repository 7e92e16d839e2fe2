// Gives rules the syntax as it is written, so that their reports and fixes match the text, and the types of the
// lowered program.
import { createRequire } from "node:module";
import { dirname, resolve } from "node:path";
import { compilerFor, findModule, onlyTypeScript7 } from "../../backends/ts5/load";
import { configsOf } from "../../backends/ts5/project/config";
import { createProjects } from "../../backends/ts5/project/project";
import { findCounterparts } from "./counterparts";
import { redirect, type Services } from "./services";

export interface ParserOptions {
  readonly filePath?: string;
  readonly project?: boolean | string | readonly string[] | null;
  readonly projectService?: boolean | object;
  readonly tsconfigRootDir?: string;
}

interface Parsed {
  readonly ast: unknown;
  readonly services: Services;
}

interface Parser {
  parseForESLint(text: string, options: object): Parsed;
}

const load = createRequire(__filename);
const projects = createProjects({ docComments: true });

export function parse(text: string, options: ParserOptions): Parsed {
  const path = resolve(options.tsconfigRootDir ?? ".", options.filePath ?? "text");
  const parser = findParser(dirname(path));
  const wantsTypes = options.projectService || options.project;
  if (!wantsTypes || !/\.[cm]?[jt]sx?$/.test(path)) return parser.parseForESLint(text, options);

  const project = projects.of(path, namedConfig(path, options));
  if (/\.[cm]?jsx?$/.test(path) && !project.includes(path)) return parser.parseForESLint(text, options);
  const plain = project.programWith(path, text);
  const program = project.lower(plain);
  const parsed = parser.parseForESLint(text, {
    ...options,
    filePath: path,
    programs: [plain],
    project: false,
    projectService: false,
  });
  const [written, lowered] = [plain.getSourceFile(path), program.getSourceFile(path)];
  if (!written || !lowered) return parsed;
  const services = redirect(parsed.services, program, findCounterparts(project.ts, written, lowered));
  return { ...parsed, services: { ...services, weftErrors: () => program.getSemanticDiagnostics(lowered) } };
}

/** The tsconfig.json that `parserOptions.project` names for a file. For a glob, the nearest one is used. */
function namedConfig(path: string, { project, tsconfigRootDir = "." }: ParserOptions): string | undefined {
  if (!project || project === true) return undefined;
  const ts = compilerFor(dirname(path));
  const names = [project].flat().map((name) => resolve(tsconfigRootDir, name));
  return names.every((name) => ts.sys.fileExists(name)) ? configsOf(ts).choose(path, names) : undefined;
}

function findParser(folder: string): Parser {
  try {
    return loadParser(folder);
  } catch (error) {
    // typescript-eslint neither installs nor loads with TypeScript 7 alone.
    throw onlyTypeScript7(folder) ?? error;
  }
}

function loadParser(folder: string): Parser {
  const whole = findModule("typescript-eslint", folder);
  if (whole) return (load(whole) as { parser: Parser }).parser;
  const alone = findModule("@typescript-eslint/parser", folder);
  if (alone) return load(alone) as Parser;
  throw new Error(
    `weft-http/eslint needs the package "typescript-eslint", and found none from ${folder}. ` +
      "Run: npm install --save-dev typescript-eslint",
  );
}
