import type { ObjectRef } from '@pothos/core';
import { type Outcome, type Problem, problemCodes, under } from '../common/problems.js';
import { builder } from './builder.js';

type Types = typeof builder.$inferSchemaTypes;

/** An object type, whatever else is known of it. */
export type TypeOf<Shape> = ObjectRef<Types, Shape, Shape>;

const InputErrorCode = builder.enumType('InputErrorCode', {
  description: 'What kind of thing is wrong with some input.',
  values: Object.fromEntries(
    Object.entries(problemCodes).map(([code, description]) => [code, { value: code, description }]),
  ),
});

export const InputError = builder.objectRef<Problem>('InputError').implement({
  description: 'Something in the input that a person can correct.',
  fields: (t) => ({
    code: t.field({
      type: InputErrorCode,
      description: 'The kind of problem, for programs.',
      resolve: (problem) => problem.code,
    }),
    message: t.exposeString('message', {
      description: 'For a person: names the file or field, and the limit.',
    }),
    field: t.exposeStringList('field', {
      description: 'The path from the mutation\'s arguments, such as `["files", "2", "file"]`.',
    }),
  }),
});

/** The type of a mutation's result. It has `errors`; the caller adds what the mutation gives. */
export function payloadType<Shape extends { problems?: Problem[] | undefined }>(
  name: string,
  description: string,
): TypeOf<Shape> {
  const type = builder.objectRef<Shape>(name);
  builder.objectType(type, {
    description,
    fields: (t) => ({
      errors: t.field({
        type: [InputError],
        description: 'Every problem with the input. Empty on success.',
        resolve: (payload) => payload.problems ?? [],
      }),
    }),
  });
  return type;
}

/** Points an outcome's problems into the argument `input`, all but one about the argument `id`. */
export function withinInput<T>(outcome: Outcome<T>): Outcome<T> {
  if (!outcome.problems) return outcome;
  return {
    problems: outcome.problems.flatMap((problem) =>
      problem.field[0] === 'id' ? problem : under(['input'], [problem]),
    ),
  };
}

export const DeletePayload = payloadType<Outcome<string>>(
  'DeletePayload',
  'The result of deleting something.',
);
builder.objectField(DeletePayload, 'deletedId', (t) =>
  t.id({
    nullable: true,
    description: 'The id of what was deleted. Null if nothing was.',
    resolve: (outcome) => outcome.value,
  }),
);
