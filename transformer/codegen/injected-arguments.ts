// Finds the calls that are passed a generated function: a validator, the facts of a handler, or the plan of a
// decorator.
import type TS from "typescript";
import { described } from "./decorators/doc";
import type { Plan } from "./decorators/model";
import { planFor } from "./decorators/plan";
import { metadataFor, handlerAt, type HandlerMethod } from "./metadata/metadata";
import type { GeneratedFunction } from "./generated-functions";
import { spareCheckerOf, type Compiler } from "../backends/ts5/internals";
import type { NotationError } from "../notation/code";
import { decoratorRole, isFilter, notationOf, typedSource } from "../analyze/recognize";
import { handlerMethod, mayBeRouteCall, mayTakeValidator, type ScannedFile } from "../scan/scan";
import type { TypeContext } from "../schema/kinds";
import type { LoweredFile } from "../backends/ts5/file-state";
import { failed, validatorFor, type Validator } from "./validator/validator";

/** The plugin's entry in tsconfig.json. */
export interface Options {
  /** `false` leaves out the facts of handlers. */
  readonly describe?: boolean;
}

export interface InjectedArgument {
  readonly code: GeneratedFunction;
  /** A validator goes before any options, and facts go after the handler. */
  readonly position: "first" | "last";
}

export class InjectedArguments {
  private spare: TypeContext | undefined;
  private own: TypeContext | undefined;
  private readonly validators = new WeakMap<TS.Node, Validator | undefined>();
  private readonly plans = new WeakMap<TS.Node, Plan | undefined>();

  constructor(
    private readonly ts: Compiler,
    private readonly program: TS.Program,
  ) {}

  /**
   * The program's own checker is asked only what it knows from checking the file. Reading a type resolves more,
   * which would change the order of union members in other files' declarations.
   */
  private get context(): TypeContext {
    const { ts, program } = this;
    return (this.spare ??= { ts, program, checker: spareCheckerOf(ts, program) });
  }

  /** Facts are read after the check, and where no declarations follow, that checker knows most of them. */
  private get metadataContext(): TypeContext {
    const { ts, program } = this;
    const { declaration, composite, incremental } = program.getCompilerOptions();
    if (declaration || composite || incremental) return this.context;
    return (this.own ??= { ts, program, checker: program.getTypeChecker() });
  }

  /** What each of the file's calls is passed, and then what follows each of its handlers in holes. */
  of({ calls, handlers, choice }: LoweredFile, { describe }: Options): (InjectedArgument | undefined)[] {
    const facts = (find: () => GeneratedFunction | undefined): InjectedArgument | undefined => {
      const code = describe === false ? undefined : find();
      return code && { code, position: "last" };
    };
    return [
      ...calls.map((call): InjectedArgument | undefined => {
        const validator = this.validatorAt(call);
        return validator ? { code: validator.code, position: "first" } : facts(() => this.metadataAt(call));
      }),
      ...handlers.map(({ candidate, method, node }) =>
        facts(() => (choice[candidate] === "chain" ? this.metadataOf(method, node.parent, node) : undefined)),
      ),
    ];
  }

  /** The types that cannot be checked. */
  errorsIn({ calls }: ScannedFile): { node: TS.Node; message: string }[] {
    return calls.flatMap((call) => {
      const message = this.validatorAt(call)?.error;
      return message === undefined ? [] : [{ node: call.typeArguments?.[0] ?? call, message }];
    });
  }

  /** For each of the survey's decorators, its plan if it is one of ours. */
  plansOf({ decorators }: ScannedFile, { describe }: Options): (Plan | undefined)[] {
    return decorators.map((call) => {
      const plan = this.planAt(call);
      return plan && describe !== false ? described(this.context, call, plan) : plan;
    });
  }

  /** Each once, though a method with several paths has its parameters read for each. */
  decoratorErrorsIn({ decorators }: ScannedFile): NotationError[] {
    const errors = decorators
      .flatMap((call) => this.planAt(call)?.errors ?? [])
      .filter((it) => !it.isReported);
    return [...new Map(errors.map((error) => [`${error.span.pos} ${error.message}`, error])).values()];
  }

  private planAt(call: TS.CallExpression): Plan | undefined {
    if (!this.plans.has(call)) {
      const role = decoratorRole(this.ts, this.program.getTypeChecker(), call.expression);
      this.plans.set(call, role === undefined ? undefined : planFor(this.context, call, role));
    }
    return this.plans.get(call);
  }

  private validatorAt(call: TS.CallExpression): Validator | undefined {
    if (!this.validators.has(call)) this.validators.set(call, this.makeValidator(call));
    return this.validators.get(call);
  }

  private makeValidator(call: TS.CallExpression): Validator | undefined {
    const { ts } = this;
    if (handlerMethod(ts, call) || !mayTakeValidator(call)) return undefined;
    const source = typedSource(ts, this.program.getTypeChecker(), call.expression);
    // With an argument, the others have been given a schema.
    if (!source || (call.arguments.length > 0 && source !== "multipart")) return undefined;
    const [node] = call.typeArguments ?? [];
    if (node) return validatorFor(this.context, node, source);
    const name = call.expression.getText();
    return failed(
      `${name}() has no type to check its input against. Write the type at the call, as in ${name}<Todo>().`,
    );
  }

  private metadataAt(call: TS.CallExpression): GeneratedFunction | undefined {
    const { ts } = this;
    const method = handlerMethod(ts, call);
    const handler = call.arguments.at(-1);
    const checker = this.program.getTypeChecker();
    if (!handler) return undefined;
    if (!method || !ts.isPropertyAccessExpression(call.expression)) {
      const isRoute = mayBeRouteCall(ts, call) && notationOf(ts, checker, call.expression) === "route";
      return isRoute ? this.metadataOf("andThen", call, handler) : undefined;
    }
    const receiver = checker.getTypeAtLocation(call.expression.expression);
    const kind = isFilter(ts, checker, receiver);
    const isCertain =
      kind === "always" ||
      (kind === "sometimes" && isFilter(ts, checker, receiver.getNonNullableType()) === "always");
    return isCertain ? this.metadataOf(method, call, handler) : undefined;
  }

  private metadataOf(method: HandlerMethod, call: TS.Node, handler: TS.Expression): GeneratedFunction {
    const context = this.metadataContext;
    return metadataFor(context, handlerAt(context, method, call, handler));
  }
}
