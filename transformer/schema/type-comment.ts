// The part of a declaration's doc comment that applies to its type.
import type * as Ast from "../compiler/ast";
import type { Compiler } from "../compiler/syntax";
import { commentOf, type Comment } from "./comments";
import { isThirdParty } from "./libraries";
import { isConstraintTag, parseConstraint } from "./tags";

/** In a library's file above this many characters, such as FHIR's, the prose on properties would be most of the output. */
const LARGE_FILE = 1_000_000;

const comments = new WeakMap<Ast.Node, Comment>();

/**
 * A third party's comment loses its defaults and its malformed constraints. Its well-formed constraints stay, because
 * the package may be the user's own, and ignoring one would let invalid input through.
 */
export function typeCommentOf(ts: Compiler, node: Ast.Node): Comment {
  if (!isThirdParty(node)) return commentOf(ts, node);
  let comment = comments.get(node);
  if (!comment) {
    const { text, tags } = commentOf(ts, node);
    comment = {
      text: ts.isTypeElement(node) && node.getSourceFile().text.length > LARGE_FILE ? "" : text,
      tags: tags.filter((tag) =>
        isConstraintTag(tag) ? typeof parseConstraint(tag) !== "string" : tag.name !== "default",
      ),
    };
    comments.set(node, comment);
  }
  return comment;
}
