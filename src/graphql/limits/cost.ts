import {
  type ExecutionArgs,
  type FieldNode,
  getOperationAST,
  type SelectionSetNode,
  valueFromASTUntyped,
} from 'graphql';
import { defaultPageSize, maxPageSize } from '../../db/paging.js';
import { fragmentsOf, mergeFields, selectionsOf } from './fields.js';

/** For one request, all its operations together. */
export const maxCost = 500_000;

/** On top of what fields count. */
const prices = { row: 5, statement: 500, password: 10_000 };
/** A field counts 1, unless it signs a URL or waits for a lookup, which holds kilobytes until it is answered. */
const dearFields = new Map([
  ['downloadUrl', 4],
  ...[
    'owner',
    'width',
    'height',
    'thumbnailUrl',
    'avatarUrl',
    'documents',
    'totalCount',
    'pageInfo',
    'nodes',
    'edges',
  ].map((name) => [name, 10] as const),
]);
const checksPassword = new Set(['login', 'register', 'changePassword']);
const readsPage = new Set(['nodes', 'edges', 'pageInfo']);

/** Introspection needs no login, and its lists nest. These are about the longest that each gets. */
const introspectionLengths = new Map([
  ['types', 70],
  ['fields', 20],
  ['args', 3],
  ['inputFields', 8],
  ['enumValues', 10],
  ['directives', 8],
]);

/** The most work that an operation could ask for: each field counts once for every item of each list above it. */
export function costOf({ document, operationName, variableValues }: ExecutionArgs): number {
  const operation = getOperationAST(document, operationName);
  if (!operation) return 0;
  const fragments = fragmentsOf(document);
  const defaults = (operation.variableDefinitions ?? []).map((node) => [
    node.variable.name.value,
    node.defaultValue && valueFromASTUntyped(node.defaultValue),
  ]);
  const variables = { ...Object.fromEntries(defaults), ...variableValues };

  function argument(field: FieldNode, name: string): unknown {
    const node = field.arguments?.find((given) => given.name.value === name);
    return node && valueFromASTUntyped(node.value, variables);
  }

  function pageSizeOf(connection: FieldNode): number {
    const first = argument(connection, 'first');
    return typeof first === 'number' ? Math.max(0, Math.min(first, maxPageSize)) : defaultPageSize;
  }

  function lengthOf(field: string, parent: FieldNode): number {
    if (field === 'nodes' || field === 'edges') return pageSizeOf(parent);
    const files = field === 'documents' ? argument(parent, 'files') : undefined;
    return Array.isArray(files) ? files.length : (introspectionLengths.get(field) ?? 1);
  }

  function sum(selections: SelectionSetNode[], times: number, parent?: FieldNode): number {
    const groups = mergeFields(selections, fragments);
    const paged = parent && groups.some(([field]) => readsPage.has(field?.name.value ?? ''));
    let total = paged ? times * pageSizeOf(parent) * prices.row : 0;
    for (const group of groups) {
      const [field] = group;
      if (!field) continue;
      const name = field.name.value;
      total += times * (dearFields.get(name) ?? 1);
      // Not multiplied: one statement serves a whole page of users.
      if (!parent || name === 'documents' || name === 'totalCount') total += prices.statement;
      if (!parent && checksPassword.has(name)) total += prices.password;
      if (field.selectionSet)
        total += sum(selectionsOf(group), times * (parent ? lengthOf(name, parent) : 1), field);
    }
    return total;
  }

  return sum([operation.selectionSet], 1);
}
