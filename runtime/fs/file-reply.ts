import { Reply } from "../reply/reply.js";

/** The reply that `file` and `dir` extract. */
export class FileReply extends Reply {
  /** The absolute path of the file, with symbolic links unresolved. It is not sent to the client. */
  readonly path: string;

  /** @internal */
  constructor({ status, fields: headers, body }: Reply, path: string) {
    super(status, headers, body);
    this.path = path;
  }
}
