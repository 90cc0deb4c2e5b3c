// A search in the syntax of tsquery. Tokens have no quotes or backslashes, so nothing needs escaping.
import { initialOf, longMark, places } from './lexemes.js';
import { type Clauses, formsOf, type Term } from './query.js';
import { isUnspaced } from './words.js';

export const everywhere = Object.values(places);

/** The index is asked for no more, and the rest are checked in the documents that it gives. */
const maxClauses = 8;
const maxKeysOfTerm = 6;

export const allOf = (queries: string[]) => `(${queries.join(' & ')})`;
export const anyOf = (queries: string[]) => `(${queries.join(' | ')})`;

/** Queries that a document with this term must each match, though perhaps in different parts of its entry. */
export function keysOf(term: Term, where: readonly string[]): string[] {
  const { tokens, isPrefix } = term;
  const keys = tokens.flatMap((token, index) => {
    const { text } = token;
    const [previous = '', next = ''] = [tokens[index - 1]?.text, tokens[index + 1]?.text];
    if (isUnspaced(text) && isUnspaced(next)) return [[`${text}${next}'`]];
    if (isUnspaced(text) && isUnspaced(previous)) return [];
    const forms = formsOf(token, term).map((form) => `${form}'`);
    if (!isPrefix || next) return [forms];
    return [[[...text].length === 1 ? `${initialOf(text)}'` : `${text}':*`, ...forms.slice(1)]];
  });
  const queries = keys.map((forms) =>
    anyOf(where.flatMap((place) => forms.map((form) => `'${place}${form}`))),
  );
  return longest([...new Set(queries)], maxKeysOfTerm);
}

/** Whether the keys leave open that the document lacks the term. */
export function needsChecking({ tokens, isExact }: Term): boolean {
  return isExact && !(tokens.length <= 2 && tokens.every(({ text }) => isUnspaced(text)));
}

export interface IndexQueries {
  /** Matches some part of every hit, and may match more. Undefined if the index can rule nothing out. */
  all: string | undefined;
  /** Whether `all` can be looked up without reading the whole index. */
  isSelective: boolean;
  /** For hits that rank above the others, best first. */
  best: string[];
}

export function indexQueriesOf(clauses: Clauses): IndexQueries {
  const queryOf = (clause: Term[], where: readonly string[]) =>
    anyOf(clause.map((term) => `${term.isExcluded ? '!' : ''}${allOf(keysOf(term, where))}`));
  const isWanted = (clause: Term[]) => clause.every((term) => !term.isExcluded);
  const wanted = clauses.filter(isWanted);
  const others = clauses.filter(
    (clause) => !isWanted(clause) && clause.every((term) => !term.isExcluded || !needsChecking(term)),
  );
  const conditions = [wanted, others].flatMap((some) =>
    longest(
      some.map((clause) => queryOf(clause, everywhere)),
      maxClauses,
    ),
  );
  if (conditions.length === 0) return { all: undefined, isSelective: false, best: [] };
  // The words of a long document are spread over its parts, so one word must do to find it.
  const [leading] = longest(
    wanted.map((clause) => anyOf(clause.flatMap((term) => keysOf(term, everywhere).slice(0, 1)))),
    1,
  );
  if (!leading) return { all: anyOf([allOf(conditions), longMark]), isSelective: false, best: [] };
  const labelled = (place: string) => wanted.slice(0, maxClauses).map((clause) => queryOf(clause, [place]));
  const best = [allOf(labelled(places.name)), anyOf(labelled(places.name)), anyOf(labelled(places.notes))];
  return {
    all: anyOf([allOf(conditions), allOf([longMark, leading])]),
    isSelective: true,
    best: [...new Set(best)].map((query) => allOf([query, anyOf([allOf(conditions), longMark])])),
  };
}

/** Longer words are likelier to be rare. */
function longest(queries: string[], count: number): string[] {
  return queries.toSorted((a, b) => b.length - a.length).slice(0, count);
}
