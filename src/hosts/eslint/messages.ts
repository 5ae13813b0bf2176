import type * as t from "@babel/types";
import { isMember, unwrap } from "../../syntax";
import type { Cause } from "../../analysis/effects";

const CANNOT = "Cannot determine side-effects of";

export const MESSAGES = {
  assignsGlobal: `${CANNOT} assignment to global variable`,
  mutatesGlobal: `${CANNOT} mutating global variable`,
  mutatesImport: `${CANNOT} mutating imported variable`,
  mutatesResult: `${CANNOT} mutating a value that outside code returned`,
  callsGlobal: `${CANNOT} calling global function`,
  callsImport: `${CANNOT} calling imported function`,
  callsMember: `${CANNOT} calling member function`,
  callsResult: `${CANNOT} calling a function that outside code returned`,
  gaveUp: `${CANNOT} this statement: {{reason}}`,
  unreadable: `${CANNOT} this file, which Babel cannot read: {{reason}}`,
  debugger: "Debugger statements are side-effects",
  throws: "Throwing an error is a side-effect",
  neverEnds: "Code that may never finish is a side-effect",
  markPure: "Mark the call as pure, if you know that it has no effect",
} as const;

export interface Problem {
  readonly messageId: keyof typeof MESSAGES;
  /** Users' `eslint-disable` comments depend on this. */
  readonly node: t.Node;
}

/** What to say of a cause, and where. Nothing for one that concerns only the module's own objects. */
export function problemOf(cause: Cause): Problem | undefined {
  const { node } = cause;
  switch (cause.code) {
    case "outside-write":
      return aboutWrite(cause);
    case "outside-call":
    case "import-call":
    case "numbering":
      return aboutCall(cause);
    case "throw":
      return { messageId: "throws", node };
    case "debugger":
      return { messageId: "debugger", node };
    case "endless-loop":
      return { messageId: "neverEnds", node };
    case "limit":
    case "unknown-syntax":
      return cause.isVouched ? undefined : { messageId: "gaveUp", node };
    default:
      return undefined;
  }
}

function aboutWrite({ node, culprit }: Cause): Problem | undefined {
  switch (culprit?.source) {
    case "global":
      return { messageId: culprit.root === node ? "assignsGlobal" : "mutatesGlobal", node: culprit.root ?? node };
    case "import":
      return { messageId: "mutatesImport", node: culprit.root ?? node };
    case "result":
    case "unknown":
      return { messageId: "mutatesResult", node };
    default:
      return undefined;
  }
}

function aboutCall({ node, culprit }: Cause): Problem | undefined {
  if (!culprit || culprit.source === "havoc") return undefined;
  if (culprit.member) return { messageId: "callsMember", node: lastProperty(culprit.member) };
  if (culprit.source === "unknown") return undefined;
  const messageId = ({ global: "callsGlobal", import: "callsImport", result: "callsResult" } as const)[culprit.source];
  return { messageId, node: culprit.root ?? node };
}

function lastProperty(wrapped: t.Node): t.Node {
  const node = unwrap(wrapped);
  return isMember(node) ? node.property : node;
}
