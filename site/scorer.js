// How search ranks its hits. The glossary leads from a term to its key, so it comes first.
const BONUS = { "docs/glossary": 30, "docs/bibliography": -10, "docs/derivations": -5, "site/reference": -5 };

var Scorer = {
  score: ([page, , , , score]) => score + (BONUS[page] ?? 0),
  // The rest are the weights that Sphinx has by default.
  objNameMatch: 11,
  objPartialMatch: 6,
  objPrio: { 0: 15, 1: 5, 2: -5 },
  objPrioDefault: 0,
  title: 15,
  partialTitle: 7,
  term: 5,
  partialTerm: 2,
};
