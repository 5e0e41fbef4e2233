/** @import { Cue } from "../api.js" */

/**
 * Those of one kind, with the one that belongs in front first.
 * @param {Cue[]} cues
 * @param {Cue["kind"]} kind
 */
export const inOrder = (cues, kind) =>
  cues.filter((cue) => cue.kind === kind).sort((a, b) => b.priority - a.priority || b.id - a.id);
