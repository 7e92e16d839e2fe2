// The state shared while converting the types of one schema document: definitions, size limits and the
// current path for error messages. It also applies doc comments to models.
import type * as Ast from "../compiler/ast";
import type { Type } from "../compiler/checker";
import type { TypeContext } from "../compiler/program";
import type { Tag } from "./comments";
import { isThirdParty } from "./libraries";
import { isVoidLike, isOmittedFromJson, unionMembers } from "./type-queries";
import { lostTag } from "./lost-tags";
import { type Annotations, type Definition, type Direction, type Model } from "./model";
import { matchesModel, parseSample } from "./samples";
import { constrain, contradictionIn, isConstraintTag, parseConstraint, constrainedKind } from "./tags";
import { typeCommentOf } from "./type-comment";
import { withAllowance, WorkLimitError } from "./work-limit";

/** Thrown for an input type that cannot be validated, and for any type that is too large. */
export class UnsupportedTypeError extends Error {
  /** `isReported` is true if the compiler already reports the underlying error. */
  constructor(
    message: string,
    readonly isReported = false,
  ) {
    super(message);
  }
}

const MAX_TYPES = 100_000;
/** A result with methods is often a large handle, such as a database client, that is only passed on. */
const MAX_TYPES_IN_HANDLES = 1500;
/** Counted from the nearest postponed definition, so it limits only types that have no name. */
const MAX_DEPTH = 100;
/** A definition below this depth is read later, so that a long chain of named types does not fill the stack. */
const POSTPONE_DEPTH = 20;

export class TypeReader {
  /** Keyed by the result of `keyOf`. */
  readonly definitions = new Map<string, Definition>();
  /**
   * The anonymous object types being read. An entry gets a definition if the type turns out to be recursive.
   */
  readonly open = new Map<string, Definition | undefined>();
  /** The large anonymous object types that have been read. */
  readonly largeAnonymous = new Map<string, Definition>();
  /** How many properties and items have been read. */
  count = 0;
  private readonly ids = new Map<object, number>();
  private readonly samples: (() => void)[] = [];
  private path: string[];
  private readonly postponed: (() => void)[] = [];
  private countInHandles = 0;
  private depth = 0;
  private isInHandle = false;

  constructor(
    readonly context: TypeContext,
    readonly direction: Direction,
    subject = "",
  ) {
    this.path = [subject];
  }

  get isAtRoot(): boolean {
    return this.path.length === 1;
  }

  /** The name of the current property, capitalised. */
  get propertyTitle(): string {
    const name = this.path.findLast((step) => step.startsWith("."))?.slice(1) ?? "item";
    return name.charAt(0).toUpperCase() + name.slice(1);
  }

  keyOf(...things: readonly object[]): string {
    for (const thing of things) if (!this.ids.has(thing)) this.ids.set(thing, this.ids.size);
    return things.map((thing) => this.ids.get(thing)).join();
  }

  /** Returns the union members that can appear as JSON values. */
  jsonMembers(type: Type): Type[] {
    const isLeftOut = this.direction === "input" ? isVoidLike : isOmittedFromJson;
    return unionMembers(this.context, type).filter((member) => !isLeftOut(this.context, member));
  }

  /** Runs `read` with `step`, such as `.name` or `[]`, appended to the path, and enforces the size limits. */
  at<T>(step: string, read: () => T): T {
    if (this.isInHandle) this.countInHandles++;
    if (++this.count > MAX_TYPES || this.countInHandles > MAX_TYPES_IN_HANDLES || this.depth >= MAX_DEPTH)
      throw this.tooLarge();
    const outer = this.path;
    this.path = [...outer, step];
    this.depth++;
    const result = read();
    this.depth--;
    this.path = outer;
    return result;
  }

  /** Runs `read`, which reads one position's type. The outermost call also completes every definition. */
  position(read: () => Model): Model {
    const limited = <T>(run: () => T): T => {
      try {
        return withAllowance(run);
      } catch (error) {
        throw error instanceof WorkLimitError ? this.tooLarge() : error;
      }
    };
    const model = limited(read);
    if (!this.isAtRoot) return model;
    const { path } = this;
    // The list grows while it is read.
    for (const complete of this.postponed) limited(complete);
    this.postponed.length = 0;
    [this.path, this.isInHandle] = [path, false];
    return model;
  }

  /** Sets the model of `definition`, now or before the outermost `position` returns. */
  complete(definition: Definition, read: () => Model): void {
    if (this.depth < POSTPONE_DEPTH) {
      definition.model = read();
      return;
    }
    const { path, isInHandle } = this;
    this.postponed.push(() => {
      // The middle of a long path is left out of messages.
      this.path = [...path.slice(0, 4), "(...)", ...path.slice(-2)];
      this.isInHandle = isInHandle;
      definition.model = read();
    });
  }

  /** Runs `read`, which reads the properties of an object that has methods. */
  inHandle<T>(read: () => T): T {
    const outer = this.isInHandle;
    this.isInHandle = true;
    const result = read();
    this.isInHandle = outer;
    return result;
  }

  private tooLarge(): UnsupportedTypeError {
    return new UnsupportedTypeError(
      `Cannot ${this.direction === "input" ? "check" : "describe"} '${this.path.slice(0, 6).join("")}': ` +
        "the type is too large, or grows without end. Declare a type for just the data that is sent.",
    );
  }

  /** Throws for an input type. For an output type, returns a model that accepts any value and says why. */
  unsupported(problem: string, isReported = false, path = this.path): Model {
    if (this.direction === "output")
      return {
        kind: "unknown",
        annotations: { description: `Not described: ${problem.split(/(?<=\.) (?=[A-Z])/)[0]}` },
      };
    throw new UnsupportedTypeError(`Cannot check '${path.join("")}': ${problem}`, isReported);
  }

  /** Applies the constraint tags of each part's `docNodes`. A tag must apply to at least one of its parts. */
  applyConstraints(parts: readonly { model: Model; docNodes: readonly Ast.Node[] }[]): Model[] {
    const models = parts.map(({ model }) => model);
    for (const docNode of new Set(parts.flatMap(({ docNodes }) => docNodes))) {
      const lost = this.direction === "input" && lostTag(this.context, docNode);
      if (lost) this.unsupported(lost);
      for (const tag of typeCommentOf(this.context.ts, docNode).tags.filter(isConstraintTag)) {
        const constraint = parseConstraint(tag);
        if (typeof constraint === "string") {
          this.unsupported(constraint);
          continue;
        }
        const fitted = models.map((model, index) =>
          parts[index]?.docNodes.includes(docNode) ? constrain(model, constraint) : undefined,
        );
        fitted.forEach((model, index) => model && (models[index] = model));
        if (fitted.some(Boolean) || isThirdParty(docNode)) continue;
        const subject = constrainedKind(constraint);
        this.unsupported(
          `@${tag.name} is for ${subject === "array" ? "an" : "a"} ${subject}, which this is not. Remove the tag; ` +
            "or, to constrain the items of an array, put it on an alias of their type.",
        );
      }
    }
    // Report only if every member is impossible. A tag may rule out some, as in a union of tuples.
    const contradictions = models.map(contradictionIn);
    if (contradictions[0] && contradictions.every(Boolean)) this.unsupported(contradictions[0]);
    return models;
  }

  /**
   * Adds the description, deprecation, default and examples from `docNodes`. The outermost takes precedence.
   */
  applyAnnotations(model: Model, docNodes: readonly Ast.Node[]): Model {
    const comments = docNodes.map((docNode) => typeCommentOf(this.context.ts, docNode));
    if (comments.every(({ text, tags }) => !text && tags.length === 0)) return model;
    const tagged = (name: string): Tag[] =>
      comments.map(({ tags }) => tags.filter((tag) => tag.name === name)).find(({ length }) => length > 0) ??
      [];
    const description = comments.find(({ text }) => text)?.text;
    const annotations: Annotations = {
      ...(description && { description }),
      ...(tagged("deprecated").length > 0 && { deprecated: true }),
    };
    const samples = [...tagged("default"), ...tagged("example")];
    const foreign = comments.flatMap(({ tags }, index) => (isThirdParty(docNodes[index]!) ? tags : []));
    if (samples.length === 0 && Object.keys(annotations).length === 0) return model;

    const { path } = this;
    this.samples.push(() =>
      samples.forEach((tag) => this.addSample(annotations, model, tag, path, foreign.includes(tag))),
    );
    const inner = model.annotations;
    if (inner) this.samples.push(() => Object.assign(annotations, { ...inner, ...annotations }));
    return { ...model, annotations };
  }

  /** Checks and adds defaults and examples, which has to wait until every definition is complete. */
  finish(): void {
    for (const add of this.samples.splice(0)) add();
  }

  private addSample(
    annotations: Annotations,
    model: Model,
    tag: Tag,
    path: string[],
    isForeign: boolean,
  ): void {
    const { json, text } = parseSample(tag.text);
    const isDefault = tag.name === "default";
    const isText = isDefault ? /^\S+$/.test(text) : /^.+$/.test(text);
    const value = [json, isText ? text : undefined].find(
      (each) => each !== undefined && matchesModel(model, each),
    );
    if (value !== undefined) {
      if (isDefault) annotations.default = value;
      else (annotations.examples ??= []).push(value);
    } else if (!isForeign && (isDefault || json !== undefined)) {
      // An example that is not JSON is ordinary code or prose, so it is not an error.
      const advice = `Write a value that the type accepts, as JSON.`;
      this.unsupported(`@${tag.name} has '${tag.text}', which does not fit. ${advice}`, false, path);
    }
  }
}
