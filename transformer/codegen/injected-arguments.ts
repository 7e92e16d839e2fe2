// Finds the calls that get a generated function as an extra argument (a validator, handler metadata or a
// decorator plan), and generates it.
import { decoratorRole, isFilter, taggedAs, typedSource } from "../analyze/recognize";
import type * as Ast from "../compiler/ast";
import type { Program, TypeContext } from "../compiler/program";
import type { Compiler } from "../compiler/syntax";
import type { NotationError } from "../notation/code";
import type { LoweredFile } from "../scan/choice";
import {
  handlerMethod,
  mayBeRouteCall,
  mayTakeValidator,
  type HandlerMethod,
  type ScannedFile,
} from "../scan/scan";
import { withMetadata } from "./decorators/doc";
import type { DecoratorPlan } from "./decorators/model";
import { planFor } from "./decorators/plan";
import type { GeneratedFunction } from "./generated-functions";
import { handlerAt, metadataFor } from "./metadata/metadata";
import { declaresReplies, type Options } from "./options";
import type { Serializer } from "./serializer/serializer";
import { ReplySites, type ReplyError, type Site } from "./serializer/sites";
import { failedValidator, validatorFor, type Validator } from "./validator/validator";

export type { Options };

export interface InjectedArgument {
  readonly code: GeneratedFunction;
  /** A validator goes before any options. Metadata goes after the handler. */
  readonly position: "first" | "last";
}

/** Contains no AST nodes, because it is computed from one parse of a file and may be emitted into another. */
export interface FileArguments {
  /** One entry for each of the file's `calls`, followed by one for each of its `handlers`. */
  readonly functions: readonly (InjectedArgument | undefined)[];
  /** One entry for each of the file's `decorators`. */
  readonly plans: readonly (DecoratorPlan | undefined)[];
  /** One entry for each of the file's `allCalls`. Empty unless replies are declared. */
  readonly callSerializers: readonly (Site | undefined)[];
  /** One entry for each of the file's `handlers`. Empty unless replies are declared. */
  readonly handlerSerializers: readonly (Serializer | undefined)[];
}

export class InjectedArguments {
  private readonly validators = new WeakMap<Ast.Node, Validator | undefined>();
  private readonly plans = new WeakMap<Ast.Node, DecoratorPlan | undefined>();
  private readonly replies: ReplySites | undefined;

  constructor(
    private readonly ts: Compiler,
    private readonly program: Program,
    readonly options: Options,
  ) {
    this.replies = declaresReplies(options) ? new ReplySites(ts, program) : undefined;
  }

  /** Computes all injected arguments for a file. */
  of(file: LoweredFile): FileArguments {
    const { options, replies } = this;
    return {
      functions: this.functionsOf(file, options),
      plans: this.plansOf(file, options),
      callSerializers: replies?.ofCalls(file) ?? [],
      handlerSerializers: replies
        ? file.handlers.map((hole) =>
            file.choice[hole.candidate] === "chain" ? replies.ofHole(hole) : undefined,
          )
        : [],
    };
  }

  /** Returns an error for each reply that JSON cannot carry. */
  replyErrorsIn(file: ScannedFile): ReplyError[] {
    return this.replies?.errorsIn(file) ?? [];
  }

  private contextFor(purpose: "validators" | "metadata"): TypeContext {
    const { ts, program } = this;
    return { ts, program, checker: program.getChecker(purpose) };
  }

  private functionsOf(
    { calls, handlers, choice }: LoweredFile,
    { describe }: Options,
  ): (InjectedArgument | undefined)[] {
    const metadata = (find: () => GeneratedFunction | undefined): InjectedArgument | undefined => {
      const code = describe === false ? undefined : find();
      return code && { code, position: "last" };
    };
    return [
      ...calls.map((call): InjectedArgument | undefined => {
        const validator = this.validatorAt(call);
        return validator
          ? { code: validator.code, position: "first" }
          : metadata(() => this.metadataAt(call));
      }),
      ...handlers.map(({ candidate, method, node }) =>
        metadata(() =>
          choice[candidate] === "chain" ? this.metadataOf(method, node.parent, node) : undefined,
        ),
      ),
    ];
  }

  /** Returns an error for each call whose validator cannot be generated. */
  errorsIn({ calls }: ScannedFile): { node: Ast.Node; message: string }[] {
    return calls.flatMap((call) => {
      const message = this.validatorAt(call)?.error;
      return message === undefined ? [] : [{ node: call.typeArguments?.[0] ?? call, message }];
    });
  }

  private plansOf({ decorators }: ScannedFile, { describe }: Options): (DecoratorPlan | undefined)[] {
    return decorators.map((call) => {
      const found = this.planAt(call);
      const plan = found && { ...found, serializer: this.replies?.ofDecorator(call) };
      return plan && describe !== false ? withMetadata(this.contextFor("validators"), call, plan) : plan;
    });
  }

  /** Removes duplicates, which arise because a method's parameters are read once for each of its paths. */
  decoratorErrorsIn({ decorators }: ScannedFile): NotationError[] {
    const errors = decorators
      .flatMap((call) => this.planAt(call)?.errors ?? [])
      .filter((it) => !it.isReported);
    return [...new Map(errors.map((error) => [`${error.span.pos} ${error.message}`, error])).values()];
  }

  private planAt(call: Ast.CallExpression): DecoratorPlan | undefined {
    if (!this.plans.has(call)) {
      const role = decoratorRole(this.ts, this.program.getChecker("recognition"), call.expression);
      this.plans.set(
        call,
        role === undefined ? undefined : planFor(this.contextFor("validators"), call, role),
      );
    }
    return this.plans.get(call);
  }

  private validatorAt(call: Ast.CallExpression): Validator | undefined {
    if (!this.validators.has(call)) this.validators.set(call, this.makeValidator(call));
    return this.validators.get(call);
  }

  private makeValidator(call: Ast.CallExpression): Validator | undefined {
    const { ts } = this;
    if (handlerMethod(ts, call) || !mayTakeValidator(call)) return undefined;
    const source = typedSource(ts, this.program.getChecker("recognition"), call.expression);
    // Except for multipart, whose argument is its options, a call with an argument already has a schema.
    if (!source || (call.arguments.length > 0 && source !== "multipart")) return undefined;
    const [node] = call.typeArguments ?? [];
    if (node) return validatorFor(this.contextFor("validators"), node, source);
    const name = call.expression.getText();
    return failedValidator(
      `${name}() has no type to check its input against. Write the type at the call, as in ${name}<Todo>().`,
    );
  }

  private metadataAt(call: Ast.CallExpression): GeneratedFunction | undefined {
    const { ts } = this;
    const method = handlerMethod(ts, call);
    const handler = call.arguments.at(-1);
    const checker = this.program.getChecker("recognition");
    if (!handler) return undefined;
    if (!method || !ts.isPropertyAccessExpression(call.expression)) {
      const callee = mayBeRouteCall(ts, call) ? taggedAs(ts, checker, call.expression) : undefined;
      if (callee === "formatErrors") return this.metadataOf("recover", call, handler);
      return callee === "route" ? this.metadataOf("andThen", call, handler) : undefined;
    }
    const receiver = checker.getTypeAtLocation(call.expression.expression);
    const kind = isFilter(ts, checker, receiver);
    const isCertain =
      kind === "always" ||
      (kind === "sometimes" && isFilter(ts, checker, receiver.getNonNullableType()) === "always");
    return isCertain ? this.metadataOf(method, call, handler) : undefined;
  }

  private metadataOf(method: HandlerMethod, call: Ast.Node, handler: Ast.Expression): GeneratedFunction {
    const context = this.contextFor("metadata");
    return metadataFor(context, handlerAt(context, method, call, handler));
  }
}
