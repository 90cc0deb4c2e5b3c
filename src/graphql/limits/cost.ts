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

/** The most values that an operation could return: each field counts once for every item of each list above it. */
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

  function lengthOf(field: string, parent: FieldNode): number {
    if (field === 'nodes' || field === 'edges') {
      const first = argument(parent, 'first');
      return typeof first === 'number' ? Math.max(0, Math.min(first, maxPageSize)) : defaultPageSize;
    }
    const files = field === 'documents' ? argument(parent, 'files') : undefined;
    return Array.isArray(files) ? files.length : 1;
  }

  function sum(selections: SelectionSetNode[], parent?: FieldNode): number {
    let total = 0;
    for (const group of mergeFields(selections, fragments)) {
      const [field] = group;
      total += 1;
      if (field?.selectionSet)
        total += (parent ? lengthOf(field.name.value, parent) : 1) * sum(selectionsOf(group), field);
    }
    return total;
  }

  return sum([operation.selectionSet]);
}
