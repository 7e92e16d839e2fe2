// Lowers a `chain` template to method calls.
import { readChain, type Arm, type Chain, type ChainStep } from "./chain-grammar";
import { userExpression, type Call, type Code, type NotationError, type Span } from "./code";
import { join, type Link } from "./operators";
import { parse, type Hole, type Template } from "./template";

/**
 * Methods that consume extracted values. In an arm, the prefix is joined to everything before the first one.
 */
const CONSUMERS = ["map", "andThen", "branch"];

export interface ChainContext<N extends Span> {
  readonly tag: N;
  /** Returns a name that is unused in the file, for the parameter of an arm's function. */
  readonly prefixName: () => string;
  /** Finds an `await` or `yield` in a hole that belongs to the function enclosing the template. */
  readonly findPause: (hole: N) => Span | undefined;
}

/** Lowers chain`${a} * ${b} ->m ${f}` to `a.and(b).map(f)`. */
export function lowerChain<N extends Span>(
  { tag, prefixName, findPause }: ChainContext<N>,
  template: Template<N>,
): { value: Call<N> } | { mistake: NotationError } {
  return parse(template, (reader) => {
    let armDepth = 0;

    function argument({ node }: Hole<N>): Code<N> {
      const pause = armDepth > 0 ? findPause(node) : undefined;
      if (pause) {
        const message =
          "An arm becomes a function, so it cannot await or yield. Put this value in a constant first.";
        reader.fail(message, pause.pos, pause.end - pause.pos);
      }
      return userExpression(node);
    }

    /**
     * Wraps a hole in `chain.operand(a)`, so that the checker reports a non-filter there. It is emitted as
     * `a`.
     */
    function operand(hole: Hole<N>, pos: number): Call<N> {
      const isFirst = hole === template.holes[0];
      const at = { pos, end: hole.node.pos };
      return {
        kind: "call",
        receiver: isFirst ? userExpression(tag) : { kind: "repeated", node: tag, span: at },
        method: "operand",
        at,
        args: [argument(hole)],
        span: { pos: isFirst ? tag.pos : pos, end: hole.end },
        checkOnly: true,
      };
    }

    /**
     * `pos` is the end of the preceding text. Editors expect the nodes to cover the template without gaps.
     */
    function lower({ first, steps, end }: Chain<N>, pos: number): Code<N> {
      const code = apply("node" in first ? operand(first, pos) : lower(first, pos), steps);
      return { ...code, span: { pos: code.span.pos, end } };
    }

    function apply(start: Code<N>, steps: readonly ChainStep<N>[]): Code<N> {
      let method: "and" | "or" = "and";
      let run: Link<N>[] = [{ operatorSpan: start.span, code: start }];
      const joined = (): Code<N> => join(method, run, { infix: true });
      for (const step of steps) {
        if (step.kind !== "join" || step.method !== method)
          run = [{ operatorSpan: start.span, code: joined() }];
        const last = run.at(-1)!.code;
        if (step.kind === "join") {
          method = step.method;
          const operatorSpan = { pos: last.span.end, end: step.operator.end };
          run.push({ operatorSpan, code: lower(step.operand, operatorSpan.end) });
        } else {
          run = [{ operatorSpan: start.span, code: call(last, step) }];
        }
      }
      return joined();
    }

    function call(receiver: Code<N>, step: Exclude<ChainStep<N>, { kind: "join" }>): Call<N> {
      const args = step.kind === "call" ? step.holes.map(argument) : step.arms.map(arm);
      return {
        kind: "call",
        receiver,
        method: step.kind === "call" ? step.method : "branch",
        at: { pos: receiver.span.end, end: args[0]?.span.pos ?? step.end },
        args,
        span: { pos: receiver.span.pos, end: step.end },
        infix: true,
      };
    }

    function arm({ opener, chain }: Arm<N>): Code<N> {
      armDepth++;
      const found = chain.steps.findIndex(
        (step) => step.kind === "branch" || CONSUMERS.includes(step.method),
      );
      const count = found < 0 ? chain.steps.length : found;
      const steps = chain.steps.slice(0, count);
      const own = lower({ first: chain.first, steps, end: (steps.at(-1) ?? chain.first).end }, opener.end);
      const prefix: Code<N> = { kind: "name", text: prefixName(), span: opener };
      const links = [prefix, own].map((code) => ({ operatorSpan: opener, code }));
      const body = apply(join("and", links), chain.steps.slice(count));
      armDepth--;
      return { kind: "function", parameter: prefixName(), at: opener, body, span: body.span };
    }

    return lower({ ...readChain(reader), end: template.body.end + 1 }, tag.end) as Call<N>;
  });
}
