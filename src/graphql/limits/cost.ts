import {
  type ExecutionArgs,
  type FieldNode,
  type GraphQLField,
  type GraphQLObjectType,
  type GraphQLSchema,
  getNamedType,
  getNullableType,
  getOperationAST,
  getVariableValues,
  isAbstractType,
  isListType,
  isObjectType,
  type OperationDefinitionNode,
  SchemaMetaFieldDef,
  type SelectionSetNode,
  TypeMetaFieldDef,
  TypeNameMetaFieldDef,
} from 'graphql';
import { argumentsOrNone } from '../../intake/yoga/file-uses.js';
import type { Context } from '../context.js';
import { fragmentsOf, mergeFields, selectionsOf } from './fields.js';
import { introspectionLengths } from './introspection.js';
import { type Amount, type FieldCall, prices } from './prices.js';

/** For one request, all its operations together. */
export const maxCost = 500_000;

/** The answer repeats an alias for every item, so a long one counts 1 more for each so many characters. */
const aliasCharacters = 25;

type Field = GraphQLField<unknown, unknown>;

/** Where some selections stand: on which types, how many times over, and below which fields. */
interface Place extends Pick<FieldCall, 'parentArgs' | 'path'> {
  types: readonly GraphQLObjectType[];
  times: number;
}

const metaFields = [SchemaMetaFieldDef, TypeMetaFieldDef, TypeNameMetaFieldDef];

/**
 * Makes the function that tells the most work an operation could ask for: each field counts once for every
 * item of each list above it. Throws if a list of the schema does not say how long it can be.
 */
export function costEstimator(schema: GraphQLSchema): (execution: ExecutionArgs, context: Context) => number {
  const lengths = listLengths(schema);
  /** Of operations whose cost depends on neither their arguments nor their caller. Yoga caches parsed documents. */
  const fixedCosts = new WeakMap<OperationDefinitionNode, number>();

  return ({ document, operationName, variableValues }, context) => {
    const operation = getOperationAST(document, operationName);
    const known = operation && fixedCosts.get(operation);
    if (typeof known === 'number') return known;
    const root = operation && schema.getRootType(operation.operation);
    const definitions = operation?.variableDefinitions ?? [];
    const { coerced } = getVariableValues(schema, definitions, variableValues ?? {}, { maxErrors: 1 });
    // Executing will report it, and run nothing.
    if (!root || !coerced) return 0;
    const fragments = fragmentsOf(document);
    let isFixed = true;

    function amountOf(amount: Amount, call: FieldCall): number {
      if (typeof amount === 'number') return amount;
      isFixed = false;
      return amount(call);
    }

    function sum(selections: SelectionSetNode[], { types, times, parentArgs, path }: Place): number {
      const sharedWork = new Map<unknown, number>();
      let total = 0;
      for (const group of mergeFields(selections, fragments)) {
        // Below an interface or a union, one name in the answer can stand for several fields. The dearest counts.
        const fields = fieldsOf(group, types).map(({ field, node }) => {
          const call = { args: argumentsOrNone(field, node, coerced), parentArgs, path, context };
          const { each = 1, once = 0, shared } = field.extensions.cost ?? {};
          if (shared) sharedWork.set(shared, amountOf(shared, call));
          const items = amountOf(lengths.get(field) ?? 1, call);
          const ofItems = lengths.has(field) && !node.selectionSet ? items : 0;
          const ofAlias = Math.floor((node.alias?.value.length ?? 0) / aliasCharacters);
          const own = amountOf(each, call);
          return { field, call, items, cost: once + times * (own + ofItems + ofAlias) };
        });
        const [longest] = fields.sort((a, b) => b.items - a.items);
        if (!longest) continue;
        total += Math.max(...fields.map(({ cost }) => cost)) + (path.length === 0 ? prices.statement : 0);
        total += sum(selectionsOf(group), {
          types: [...new Set(fields.flatMap(({ field }) => resultTypes(schema, field)))],
          times: times * longest.items,
          parentArgs: longest.call.args,
          path: [...path, longest.field.name],
        });
      }
      for (const work of sharedWork.values()) total += times * work;
      return total;
    }

    const cost = Math.ceil(
      sum([operation.selectionSet], { types: [root], times: 1, parentArgs: {}, path: [] }),
    );
    if (isFixed) fixedCosts.set(operation, cost);
    return cost;
  };
}

function listLengths(schema: GraphQLSchema): Map<Field, Amount> {
  const measured = introspectionLengths(schema);
  const lengths = new Map<Field, Amount>();
  for (const type of Object.values(schema.getTypeMap()).filter(isObjectType)) {
    for (const field of Object.values(type.getFields())) {
      if (!isListType(getNullableType(field.type))) continue;
      const name = `${type.name}.${field.name}`;
      const length = field.extensions.cost?.length ?? measured.get(name);
      if (length === undefined)
        throw new Error(`The list ${name} must say how long it can be, in extensions: { cost: { length } }.`);
      lengths.set(field, length);
    }
  }
  return lengths;
}

function fieldsOf(group: FieldNode[], types: Place['types']): { field: Field; node: FieldNode }[] {
  return group.flatMap((node) => {
    const meta = metaFields.find(({ name }) => name === node.name.value);
    const fields = meta ? [meta] : types.flatMap((type) => type.getFields()[node.name.value] ?? []);
    return fields.map((field) => ({ field, node }));
  });
}

function resultTypes(schema: GraphQLSchema, field: Field): Place['types'] {
  const type = getNamedType(field.type);
  if (isAbstractType(type)) return schema.getPossibleTypes(type);
  return isObjectType(type) ? [type] : [];
}
