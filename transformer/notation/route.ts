import { userExpression, type Call, type Code, type NotationError, type Span } from "./code";
import { join, type Link } from "./operators";
import { readRoute, type Step } from "./route-grammar";
import { parse, type Template } from "./template";

/**
 * route`GET /todos` as `route.method("GET").and(route.path("todos")).and(route.end())`. The helpers
 * hang on the tag, so no import is needed.
 */
export function lowerRoute<N extends Span>(
  tag: N,
  template: Template<N>,
): { value: Call<N> } | { mistake: NotationError } {
  function lower(steps: readonly Step<N>[]): Call<N> {
    // The steps share out all of the text, backticks included: editors expect no gaps between nodes.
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
    // With no code of the user's in it, only the parameters bear on the type.
    const parameters = steps.filter(({ helper }) => helper === "param" || helper === "tail");
    return { ...lower(steps), abridged: lower(parameters.length > 0 ? parameters : steps.slice(-1)) };
  });
}

function lowerStep<N extends Span>(tag: N, step: Step<N>, span: Span, isFirst: boolean): Link<N> {
  const { helper, hole, strings } = step;
  // Nothing of ours may overlap a hole, or a search by position would not find the user's code.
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
