import {
  type DocumentNode,
  type ExecutionArgs,
  type FieldNode,
  type GraphQLField,
  type GraphQLInputType,
  type GraphQLSchema,
  getArgumentValues,
  getNamedType,
  getNullableType,
  getOperationAST,
  getVariableValues,
  isInputObjectType,
  isListType,
  separateOperations,
  TypeInfo,
  visit,
  visitWithTypeInfo,
} from 'graphql';
import { isContainer } from '../multipart/file-map.js';
import type { FileSlot } from '../multipart/multipart-request.js';
import { ownSchema } from './own-schema.js';
import { GraphQLUpload, slotOf } from './scalar.js';

/** One place where an operation hands a file to a field. */
export interface FileUse {
  field: GraphQLField<unknown, unknown>;
  args: Record<string, unknown>;
  /** From the field's arguments, such as `["files", "2", "file"]`. */
  path: string[];
  /** The root fields of its operation, if that is a mutation. */
  mutations: GraphQLField<unknown, unknown>[];
}

/** A field that takes files, or is a mutation, as an operation calls it. */
export interface FieldWithFiles {
  field: GraphQLField<unknown, unknown>;
  args: Record<string, unknown>;
  isMutation: boolean;
  files: { use: FileUse; slot: FileSlot }[];
}

type Selection = Pick<FieldWithFiles, 'field' | 'isMutation'> & { node: FieldNode };

/** Finds where an operation's files go, before any of them is taken. */
export class FileUseFinder {
  // Yoga caches parsed documents, so most requests find theirs here.
  private readonly selections = new WeakMap<DocumentNode, Map<string, Selection[]>>();

  /** Undefined if the variables are invalid, which executing will report. */
  find(execution: ExecutionArgs): FieldWithFiles[] | undefined {
    const schema = ownSchema(execution.schema);
    const operation = getOperationAST(execution.document, execution.operationName);
    const definitions = operation?.variableDefinitions ?? [];
    const { coerced } = getVariableValues(schema, definitions, execution.variableValues ?? {}, {
      maxErrors: 1,
    });
    if (!operation || !coerced) return undefined;
    const selections = this.selectionsOf(schema, execution.document, operation.name?.value ?? '');
    const mutations = selections.filter(({ isMutation }) => isMutation).map(({ field }) => field);
    return selections.map(({ field, node, isMutation }) => {
      const args = argumentsOrNone(field, node, coerced);
      const files: FieldWithFiles['files'] = [];
      const add = (slot: FileSlot, path: string[]) =>
        files.push({ use: { field, args, path, mutations }, slot });
      for (const { name, type } of field.args) visitSlots(args[name], type, [name], add);
      return { field, args, isMutation, files };
    });
  }

  private selectionsOf(schema: GraphQLSchema, document: DocumentNode, operationName: string): Selection[] {
    const known = this.selections.get(document) ?? new Map<string, Selection[]>();
    const cached = known.get(operationName);
    if (cached) return cached;
    const selections: Selection[] = [];
    const typeInfo = new TypeInfo(schema);
    const visitor = visitWithTypeInfo(typeInfo, {
      Field(node) {
        const field = typeInfo.getFieldDef();
        if (!field || field.name === '__typename') return;
        const isMutation = typeInfo.getParentType() === schema.getMutationType();
        if (isMutation || field.args.some((argument) => takesFiles(argument.type)))
          selections.push({ field, node, isMutation });
      },
    });
    visit(separateOperations(document)[operationName] ?? document, visitor);
    this.selections.set(document, known.set(operationName, selections));
    return selections;
  }
}

function takesFiles(type: GraphQLInputType, seen = new Set<unknown>()): boolean {
  const named = getNamedType(type);
  if (!isInputObjectType(named) || seen.has(named)) return named.name === GraphQLUpload.name;
  seen.add(named);
  return Object.values(named.getFields()).some((field) => takesFiles(field.type, seen));
}

export function argumentsOrNone(...call: Parameters<typeof getArgumentValues>): Record<string, unknown> {
  try {
    return getArgumentValues(...call);
  } catch {
    // Such a field fails in the same way when it executes, and so does nothing.
    return {};
  }
}

/** Led by the types, since the value of a custom scalar may be of any size or shape. */
function visitSlots(
  value: unknown,
  type: GraphQLInputType,
  path: string[],
  found: (slot: FileSlot, path: string[]) => void,
): void {
  if (value == null) return;
  const slot = slotOf(value);
  const shape = getNullableType(type);
  if (slot) {
    found(slot, path);
  } else if (isListType(shape) && Array.isArray(value)) {
    for (const [index, item] of value.entries())
      visitSlots(item, shape.ofType, [...path, String(index)], found);
  } else if (isInputObjectType(shape) && isContainer(value)) {
    for (const field of Object.values(shape.getFields()))
      visitSlots(value[field.name], field.type, [...path, field.name], found);
  }
}
