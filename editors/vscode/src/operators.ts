/** Finds the operators that have a Unicode spelling. */

const SPELLINGS = new Map([
  ["<-", "←"],
  ["->", "→"],
  ["===", "≡"],
  ["==>", "⇒"],
  ["<=", "≤"],
  [">=", "≥"],
  ["!=", "≠"],
]);

/** Comments, literals and names come first, so that nothing inside them is taken for an operator. */
const TOKEN = /--.*|\{-|"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?|`[^`\n]*`?|[\p{L}_][\p{L}\p{M}\p{N}_']*|==[=>]?|=>|<-|->|[<>!]=/gu;
const COMMENT_MARK = /\{-|-\}/g;

export interface Respelling {
  start: number;
  end: number;
  text: string;
}

export function respellings(source: string): Respelling[] {
  const found: Respelling[] = [];
  const tokens = new RegExp(TOKEN);
  for (let token = tokens.exec(source); token !== null; token = tokens.exec(source)) {
    const text = SPELLINGS.get(token[0]);
    if (text !== undefined) {
      found.push({ start: token.index, end: tokens.lastIndex, text });
    } else if (token[0] === "{-") {
      tokens.lastIndex = endOfComment(source, tokens.lastIndex);
    }
  }
  return found;
}

function endOfComment(source: string, start: number): number {
  const marks = new RegExp(COMMENT_MARK);
  marks.lastIndex = start;
  for (let depth = 1; depth > 0; ) {
    const mark = marks.exec(source);
    if (mark === null) {
      return source.length;
    }
    depth += mark[0] === "{-" ? 1 : -1;
  }
  return marks.lastIndex;
}
