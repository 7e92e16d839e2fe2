import { userExpression, type Call, type Code, type NotationError, type Span } from "./code";
import { join, type Link } from "./operators";
import { readRoute, type Step } from "./route-grammar";
import { parse, type Template } from "./template";

/**
 * Lowers route`GET /todos` to `route.method("GET").and(route.path("todos")).and(route.end())`. The helpers
 * are properties of the tag, so no import is needed.
 */
export function lowerRoute<N extends Span>(
  tag: N,
  template: Template<N>,
): { value: Call<N> } | { mistake: NotationError } {
  function lower(steps: readonly Step<N>[]): Call<N> {
    // The steps cover the whole template, including the backticks, because editors expect no gaps between
    // nodes.
    const links = steps.map((step, index) => {
      const pos = steps[index - 1]?.end ?? tag.end;
      const end = index === steps.length - 1 ? template.body.end + 1 : step.end;
      return lowerStep(tag, step, { pos, end }, index === 0);
    });
    return join("and", links) as Call<N>;
  }

  return parse(template, (reader) => {
    const steps = readRoute(reader);
    if (template.holes.length > 0) return lower(steps);
    // Without holes, only the parameters affect the type, so the checker can skip the other steps.
    const parameters = steps.filter(({ helper }) => helper === "param" || helper === "tail");
    return { ...lower(steps), abridged: lower(parameters.length > 0 ? parameters : steps.slice(-1)) };
  });
}

function lowerStep<N extends Span>(tag: N, step: Step<N>, span: Span, isFirst: boolean): Link<N> {
  const { helper, hole, strings } = step;
  // Generated nodes must not overlap a hole, or a lookup by position would miss the user's code.
  const before = { pos: span.pos, end: hole?.pos ?? span.end };
  const after = { pos: hole?.end ?? span.pos, end: span.end };
  const texts = strings.map((value): Code<N> => ({ kind: "text", value, span: after }));
  return {
    operatorSpan: before,
    code: {
      kind: "call",
      receiver: isFirst ? userExpression(tag) : { kind: "repeated", node: tag, span: before },
      method: helper,
      at: before,
      args: hole ? [userExpression(hole), ...texts] : texts,
      span: isFirst ? { pos: tag.pos, end: span.end } : span,
    },
  };
}
