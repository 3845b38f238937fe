// The grammars, in the engine that VS Code uses.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

await oniguruma.loadWASM(readFileSync("node_modules/vscode-oniguruma/release/onig.wasm").buffer);
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) => JSON.parse(readFileSync(`syntaxes/${scope.split(".")[1]}.json`, "utf8")),
});

/**
 * The pieces of a text that have a colour, each with the first word of its innermost scope.
 * @param {string} scope
 * @param {string} text
 * @returns {Promise<string[]>}
 */
async function coloured(scope, text) {
  const grammar = await registry.loadGrammar(scope);
  let stack = textmate.INITIAL;
  return text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, stack);
    stack = ruleStack;
    const pieces = tokens.map((token) => [token.scopes.at(-1).split(".")[0], line.slice(token.startIndex, token.endIndex)]);
    return pieces.filter(([sort]) => !["source", "text", "meta"].includes(sort)).map((piece) => piece.join(" "));
  });
}

test("Curry", async () => {
  assert.deepEqual(await coloured("source.curry", `f x' free1 = '"' |-- 0x1F where y free --> z`), [
    "keyword =", `string '"'`, "keyword |--", "constant 0x1F", "keyword where", "keyword free", "comment --> z",
  ]);
  assert.equal((await coloured("source.curry", "{- {- -} if\n-} fcase")).filter((it) => it.startsWith("keyword")).join(), "keyword fcase");
});

test("literate Curry", async () => {
  assert.deepEqual(await coloured("text.literate-curry", 'if "prose\n> if True\n\\begin{code}\nof\n\\end{code}\nof'), [
    'comment if "prose', "keyword if", "entity True", "punctuation \\begin{code}", "keyword of", "punctuation \\end{code}", "comment of",
  ]);
});
