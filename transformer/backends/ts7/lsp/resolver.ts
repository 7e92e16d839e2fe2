// Resolves candidates in the language server's own programs. Unlike a build, it does so only in the files that an
// edit may have affected and that a request depends on.
import { announceCandidates } from "../../../analyze/announce";
import { nextChoice } from "../../../analyze/resolve-candidates";
import { TreeMismatch } from "../../../rewrite/counterparts";
import { hasOpenCandidates, type LoweredFile } from "../../../scan/choice";
import type { CheckableProgram } from "../lowered-program";
import type { Native } from "../native";
import { adaptProgram } from "../program";
import type { Session } from "../session";
import { syntaxTree } from "../sources";
import type { Document } from "./document";
import type { Documents } from "./documents";
import type { ServerProcess } from "./process";
import { ProjectGraph } from "./project-graph";

/** A file in the compiler's current program. It is valid until the resolver is next used. */
export interface ResolvedFile {
  readonly program: CheckableProgram;
  readonly file: LoweredFile;
}

interface OpenProject extends CheckableProgram {
  readonly graph: ProjectGraph;
}

/** For each document, how often each candidate's choice has changed. */
type Changes = Map<Document, number[]>;

export class Resolver {
  private readonly graphs = new Map<Native.ProjectId, ProjectGraph>();
  private readonly projects = new Map<Native.Project, OpenProject>();
  private snapshot: Native.Snapshot | undefined;
  /** The value of `documents.messages` that the snapshot reflects. */
  private messages = -1;
  /** The documents that have been resolved since the last change to any other file. */
  private readonly current = new Set<Document>();

  constructor(
    private readonly server: ServerProcess,
    private readonly session: Session,
    private readonly documents: Documents,
  ) {
    documents.onChange = (name) => {
      if (name === undefined) this.graphs.clear();
      else for (const { edited } of this.graphs.values()) edited.add(name);
      for (const document of this.current) if (document.name !== name) this.current.delete(document);
      this.projects.clear();
    };
  }

  /** Whether a request may be answered from the guessed choice: only this file was edited, and not its outline. */
  canGuess(document: Document): boolean {
    return this.current.has(document) && document.isGuessSafe;
  }

  /** Resolves a document and the files that it depends on. Gives nothing for one that can see no filter. */
  async resolve(document: Document): Promise<ResolvedFile | undefined> {
    if (document.name === undefined) return undefined;
    this.documents.checkDisk();
    for (const changes: Changes = new Map(); ;) {
      const found = (await this.refresh(document.uri)).getDefaultProjectForFile(document.name);
      const name = found?.program.getSourceFile(document.name)?.fileName;
      if (!found || name === undefined) return undefined;
      const project = this.open(found);
      if (!this.resolveRound(project, project.graph.unresolved(this.documents.isRewritten, name), changes))
        continue;

      if (!project.graph.users.has(name) && !document.state?.rewritten) document.isUser = false;
      document.confirm(document.state?.choice ?? []);
      this.current.add(document);
      const file = project.graph.users.has(name) ? locateIn(project, document) : undefined;
      return file && { program: project, file };
    }
  }

  /** Resolves every file of every project that the compiler has loaded. */
  async resolveAll(): Promise<void> {
    this.documents.checkDisk();
    // The compiler loads projects by itself, as when it looks for references.
    this.messages = -1;
    for (const changes: Changes = new Map(); ;) {
      const projects = (await this.refresh()).getProjects().map((each) => this.open(each));
      if (
        projects.every((each) =>
          this.resolveRound(each, each.graph.unresolved(this.documents.isRewritten), changes),
        )
      )
        return;
    }
  }

  private async refresh(uri = this.documents.firstOpen?.uri): Promise<Native.Snapshot> {
    const { documents, snapshot: previous } = this;
    documents.flush();
    if (previous && this.messages === documents.messages) return previous;
    const { messages } = documents;
    await this.server.catchUp(uri);
    const api = this.session.api as object as Native.API<true>;
    const snapshot = api.getCurrentLanguageServerSnapshot({ ensurePrograms: true }, previous);
    [this.snapshot, this.messages] = [snapshot, messages];
    this.projects.clear();
    for (const id of this.graphs.keys()) if (!snapshot.getProject(id)) this.graphs.delete(id);
    previous?.dispose();
    return snapshot;
  }

  private open(project: Native.Project): OpenProject {
    const known = this.projects.get(project);
    if (known) return known;
    const { session } = this;
    const { id, program: native } = project;
    let graph = this.graphs.get(id);
    if (!graph?.update(native)) {
      this.graphs.set(id, (graph = new ProjectGraph(session, project)));
      const { configFileName } = project;
      this.documents.poller?.add([...graph.files, ...(configFileName ? [configFileName] : [])]);
    }
    const opened = { session, native, program: adaptProgram(session, native), plugin: graph.plugin, graph };
    this.projects.set(project, opened);
    return opened;
  }

  /** Gives whether the checker agrees with the texts that it has. If not, there are new ones to send. */
  private resolveRound(project: OpenProject, names: readonly string[], changes: Changes): boolean {
    const { documents } = this;
    const { ts } = this.session.modules;
    const { messages, version } = documents;
    // Reading `state` parses a patched text, which may change it.
    const tracked = names.flatMap((name) => this.track(project, name) ?? []).filter(({ state }) => state);
    documents.flush();
    if (messages !== documents.messages || version !== documents.version) return false;

    const files = tracked.flatMap((document) => {
      const { state } = document;
      const file = state && hasOpenCandidates(state.scanned) && locateIn(project, document);
      return file ? [{ document, file }] : [];
    });
    const checker = project.program.getChecker("recognition");
    announceCandidates(
      ts,
      checker,
      files.map(({ file }) => file),
    );
    let isFinal = true;
    for (const { document, file } of files) {
      if (!changes.has(document)) changes.set(document, []);
      if (!document.confirm(nextChoice(ts, checker, file, changes.get(document)!))) continue;
      documents.resend(document);
      isFinal = false;
    }
    if (isFinal) for (const name of names) project.graph.resolved.add(name);
    return isFinal;
  }

  private track({ native, graph }: OpenProject, name: string): Document | undefined {
    const known = this.documents.named(name);
    if (known?.isUser === false) {
      known.isUser = true;
      this.documents.resend(known);
    }
    if (known) return known;
    const tree = native.getSourceFile(name);
    return tree && this.documents.add(syntaxTree(tree), graph.importers.has(name));
  }
}

/** Gives nothing where a syntax error makes the two trees differ. The file then keeps its guess, and so its types. */
function locateIn({ native }: OpenProject, { name, state, source }: Document): LoweredFile | undefined {
  const tree = name === undefined ? undefined : native.getSourceFile(name);
  if (!tree || !state || tree.text.length !== (state.rewritten?.text ?? source).length) return undefined;
  try {
    return state.locateIn(syntaxTree(tree), () => false);
  } catch (error) {
    if (error instanceof TreeMismatch && native.getSyntacticDiagnostics(name).length > 0) return undefined;
    throw error;
  }
}
