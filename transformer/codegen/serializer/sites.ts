// Finds the calls that get a serializer under `"replies": "declared"`, and the replies that JSON cannot carry.
//
// A handler's result may be an intermediate value, so its type is an error only where it is certain to be a reply.
// Elsewhere the serializer throws if it is ever used.
import { decoratorRole, filterValues, isFilter, notationOf, typedSource } from "../../analyze/recognize";
import type * as Ast from "../../compiler/ast";
import type { Type } from "../../compiler/checker";
import type { Program, TypeContext } from "../../compiler/program";
import type { Compiler } from "../../compiler/syntax";
import { skipParentheses } from "../../scan/expressions";
import { mayBeRouteCall, type HandlerHole, type HandlerMethod, type ScannedFile } from "../../scan/scan";
import { arrayIn, unionMembers } from "../../schema/type-queries";
import { ownerOf } from "../decorators/model";
import { extractsUserValue, senderOf, sentType, servesFilter, takesAnswerer, type Sender } from "./senders";
import { serializedMembers, serializerFor, type Serializer } from "./serializer";

const STEPS = ["map", "andThen", "recover", "orElse", "untupleOne"];

const EXAMPLES: Record<Sender, string> = { json: "reply.json", sse: "sse", message: "sendJson" };

export interface Site {
  readonly serializer: Serializer;
  /** Whose `serializedBy` gets it: that of the function before it is called, or that of the filter that it returns. */
  readonly target: "callee" | "result";
}

export interface ReplyError {
  readonly node: Ast.Node;
  readonly message: string;
}

interface Finding {
  readonly site?: Site;
  readonly errors: readonly ReplyError[];
}

const NOTHING: Finding = { errors: [] };

export class ReplySites {
  private readonly findings = new WeakMap<Ast.Node, Finding>();
  private readonly serializers = new Map<Type, Serializer>();

  constructor(
    private readonly ts: Compiler,
    private readonly program: Program,
  ) {}

  /** For the types of expressions. */
  private get shallow(): TypeContext {
    return { ts: this.ts, program: this.program, checker: this.program.getChecker("recognition") };
  }

  /** For types that are read to their full depth. */
  private get deep(): TypeContext {
    return { ts: this.ts, program: this.program, checker: this.program.getChecker("validators") };
  }

  /** One entry for each of the file's `allCalls`. */
  ofCalls({ allCalls }: ScannedFile): (Site | undefined)[] {
    return this.findAll(allCalls).map(({ site }) => site);
  }

  /** For a handler in a `chain` template. */
  ofHole(hole: HandlerHole): Serializer | undefined {
    return this.inHole(hole).site?.serializer;
  }

  /** For a decorator on a method. */
  ofDecorator(call: Ast.CallExpression): Serializer | undefined {
    return this.inDecorator(call).site?.serializer;
  }

  errorsIn({ allCalls, candidates, handlers, decorators }: ScannedFile): ReplyError[] {
    const { ts, checker } = this.shallow;
    const holes = handlers.filter((hole) => {
      const candidate = candidates[hole.candidate];
      return candidate?.kind === "template" && notationOf(ts, checker, candidate.tag) === "chain";
    });
    const errors = [
      ...this.findAll(allCalls),
      ...holes.map((hole) => this.inHole(hole)),
      ...decorators.map((call) => this.inDecorator(call)),
    ].flatMap((finding) => finding.errors);
    // A method is read once for each of its paths.
    return [...new Map(errors.map((error) => [`${error.node.pos} ${error.message}`, error])).values()];
  }

  private findAll(calls: readonly Ast.CallExpression[]): Finding[] {
    return calls.map((call) =>
      this.cached(call, () => {
        const { site, errors } = this.inCall(call);
        return { site, errors: [...errors, ...call.arguments.flatMap((node) => this.passedSender(node))] };
      }),
    );
  }

  private cached(node: Ast.Node, find: () => Finding): Finding {
    if (!this.findings.has(node)) this.findings.set(node, find());
    return this.findings.get(node)!;
  }

  private inCall(call: Ast.CallExpression): Finding {
    const { shallow } = this;
    const { ts, checker } = shallow;
    const { expression } = call;
    const handler = call.arguments.at(-1);
    if (ts.isPropertyAccessExpression(expression)) {
      const receiver = (): Type => checker.getTypeAtLocation(expression.expression).getNonNullableType();
      const isOnFilter = (): boolean => isFilter(ts, checker, receiver()) === "always";
      const name = expression.name.text;
      if (STEPS.includes(name) && isOnFilter()) {
        if (name === "recover") return handler ? this.ofAnswer(this.resultOf(handler), handler) : NOTHING;
        // `untupleOne` always gets one: in a guard, it discards the serializers of the values that were dropped.
        return this.ofValue(this.lastValues(call), name === "untupleOne");
      }
    }
    const callee = checker.getTypeAtLocation(expression);
    const sender = senderOf(shallow, callee);
    if (sender) return this.ofSender(call, sender);
    if (!handler) return NOTHING;
    if (takesAnswerer(shallow, call, callee)) {
      const answerer = call.arguments[0]!;
      const { site, errors } = this.ofAnswer(this.resultOf(answerer), answerer);
      return { site: site && { ...site, target: "callee" }, errors };
    }
    if (servesFilter(shallow, call, callee)) return this.ofServed(call.arguments[0]!);
    if (notationOf(ts, checker, expression) === "route") {
      const hasHandler =
        mayBeRouteCall(ts, call) && checker.getTypeAtLocation(handler).getCallSignatures().length > 0;
      return hasHandler || call.arguments.length > 1 ? this.ofValue(this.lastValues(call)) : NOTHING;
    }
    if (typedSource(ts, checker, expression) || !extractsUserValue(shallow, call, callee)) return NOTHING;
    const isMethod =
      ts.isPropertyAccessExpression(expression) &&
      isFilter(ts, checker, checker.getTypeAtLocation(expression.expression)) !== "never";
    const known = isMethod ? [] : this.lastValues(call);
    return known.some(({ flags }) => flags & ts.TypeFlags.Unknown) ? NOTHING : this.ofValue(known);
  }

  private inHole({ method, node, isUntupled }: HandlerHole): Finding {
    // Keyed by the call that the template is lowered to, since `node` may itself be a call.
    return this.cached(node.parent, () => {
      const { site, errors } =
        method === "recover"
          ? this.ofAnswer(this.resultOf(node), node)
          : this.ofHoleValue(method, node, isUntupled);
      return { site, errors: [...errors, ...this.passedSender(node)] };
    });
  }

  private ofHoleValue(method: HandlerMethod, handler: Ast.Expression, isUntupled: boolean): Finding {
    const call =
      method === "orElse" ? this.ts.findAncestor(handler.parent, this.ts.isCallExpression) : undefined;
    const values = call ? this.lastValues(call) : this.resultOf(handler);
    return this.ofValue(isUntupled ? values.flatMap((tuple) => this.lastOf(tuple)) : values, isUntupled);
  }

  private inDecorator(call: Ast.CallExpression): Finding {
    return this.cached(call.parent, () => {
      const { ts, checker } = this.deep;
      const owner = ownerOf(ts, call);
      if (!ts.isMethodDeclaration(owner) || !decoratorRole(ts, this.shallow.checker, call.expression))
        return NOTHING;
      const result = checker.getSignatureFromDeclaration(owner)?.getReturnType();
      return this.ofAnswer(this.awaited(result), owner.type ?? owner.name);
    });
  }

  /** A value that may become the reply. */
  private ofValue(types: readonly Type[], isAlways = false): Finding {
    const members = serializedMembers(this.deep, types);
    if (members.length === 0 && !isAlways) return NOTHING;
    return { site: { serializer: this.serializerOf(members), target: "result" }, errors: [] };
  }

  /** A value that is certain to be the reply. */
  private ofAnswer(types: readonly Type[], node: Ast.Node): Finding {
    const { site } = this.ofValue(types);
    const message = site?.serializer.error;
    return { site, errors: message === undefined ? [] : [{ node, message }] };
  }

  private ofSender(call: Ast.CallExpression, sender: Sender): Finding {
    const { deep } = this;
    const members = sentType(deep, call, sender).flatMap((type) => unionMembers(deep, type));
    const serializer = sender === "sse" ? serializerFor(deep, members, true) : this.serializerOf(members);
    const { error, generic } = serializer;
    const all = sender === "sse" ? "ServerEvent" : "unknown";
    const message =
      error ??
      (generic &&
        `${generic} Make this call where the type is known, or write ${EXAMPLES[sender]}<${all}>(...) to send every property.`);
    const node = call.typeArguments?.[0] ?? call.arguments[sender === "message" ? 1 : 0] ?? call;
    return { site: { serializer, target: "callee" }, errors: message ? [{ node, message }] : [] };
  }

  /** The last value of a filter that is served is a reply. */
  private ofServed(filter: Ast.Expression): Finding {
    const members = serializedMembers(this.deep, [...new Set(this.servedValues(filter))]);
    const messages = new Set(members.flatMap((member) => this.serializerOf([member]).error ?? []));
    return { errors: [...messages].map((message) => ({ node: filter, message })) };
  }

  /** Also looks behind the annotation in `const api: Filter<[unknown]> = ...`. */
  private servedValues(filter: Ast.Expression): Type[] {
    const { ts, checker } = this.deep;
    const values = this.lastValues(filter);
    if (!values.some(({ flags }) => flags & ts.TypeFlags.Unknown)) return values;
    const named = checker.getSymbolAtLocation(skipParentheses(ts, filter));
    const symbol = named && named.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(named) : named;
    const declaration = symbol?.valueDeclaration;
    const isConstant =
      declaration &&
      ts.isVariableDeclaration(declaration) &&
      ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const;
    return isConstant && declaration.initializer ? this.lastValues(declaration.initializer) : values;
  }

  /** `.map(reply.json)` has no call to give a serializer to. */
  private passedSender(node: Ast.Expression): ReplyError[] {
    const { ts, checker } = this.shallow;
    const name = ts.isPropertyAccessExpression(node) ? node.name : node;
    if (!ts.isIdentifier(name) || !["json", "sse", "sendJson"].includes(name.text)) return [];
    if (!senderOf(this.shallow, checker.getTypeAtLocation(node))) return [];
    const text = node.getText();
    const given = name.text === "sendJson" ? "socket, value" : "value";
    const message = `${text} needs the type of each value that it sends. Call it, as in (value) => ${text}(${given}).`;
    return [{ node, message }];
  }

  private serializerOf(members: readonly Type[]): Serializer {
    const [only] = members.length === 1 ? members : [];
    const serializer = (only && this.serializers.get(only)) ?? serializerFor(this.deep, members);
    if (only) this.serializers.set(only, serializer);
    return serializer;
  }

  private lastValues(filter: Ast.Expression): Type[] {
    const { ts, checker } = this.deep;
    return filterValues(ts, checker, checker.getTypeAtLocation(filter)).flatMap((tuple) =>
      this.lastOf(tuple),
    );
  }

  private lastOf(tuple: Type): readonly Type[] {
    const { deep } = this;
    const list = arrayIn(deep, tuple);
    if (!list) return [];
    const count = (list.target as { elementFlags?: readonly number[] }).elementFlags?.length ?? 1;
    const last = deep.checker.getTypeArguments(list)[count - 1];
    return last ? unionMembers(deep, last) : [];
  }

  private resultOf(handler: Ast.Expression): readonly Type[] {
    // Use the last overload, as type inference does.
    return this.awaited(
      this.deep.checker.getTypeAtLocation(handler).getCallSignatures().at(-1)?.getReturnType(),
    );
  }

  private awaited(type: Type | undefined): readonly Type[] {
    const { deep } = this;
    return unionMembers(deep, (type && deep.checker.getAwaitedType(type)) ?? deep.checker.getAnyType());
  }
}
