import assert from "node:assert/strict";
import { test } from "node:test";

import { respellings } from "./operators";

const CASES: [string, string][] = [
  ["x' <- f; x' === y ==> a <= b", "x' ← f; x' ≡ y ⇒ a ≤ b"],
  ["a == b, | c => d != e :: A -> B", "a == b, | c => d ≠ e :: A → B"],
  ['"\\" <-" `->` \'"\' -> -- ===', '"\\" <-" `->` \'"\' → -- ==='],
  ["{- {- -> -} -> -} -> {- ->", "{- {- -> -} -> -} → {- ->"],
];

for (const [source, expected] of CASES) {
  void test(source, () => {
    const result = respellings(source).reduceRight(
      (rest, { start, end, text }) => rest.slice(0, start) + text + rest.slice(end),
      source,
    );
    assert.equal(result, expected);
  });
}
