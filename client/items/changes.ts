import type { Client, OperationResult } from 'urql';
import { dataOf, errorMessage, type Problem } from '../api/errors';
import { graphql, ProblemFields } from '../api/graphql';
import type { Destination } from '../folders/place';
import { t } from '../i18n/messages';
import { toast } from '../ui/Toasts';
import { groupBy } from '../uploads/collections';
import { type ItemSummary, idsOf, inBatches, isDocument, isFolder, nameItems } from './item';

const MoveItems = graphql(
  'mutation MoveItems($ids: [ID!]!, $folderId: ID) { payload: moveItems(ids: $ids, folderId: $folderId) { errors { ...ProblemFields } } }',
  [ProblemFields],
);
const CopyItems = graphql(
  'mutation CopyItems($ids: [ID!]!, $folderId: ID) { payload: copyItems(ids: $ids, folderId: $folderId) { errors { ...ProblemFields } } }',
  [ProblemFields],
);
const TrashItems = graphql(
  'mutation TrashItems($ids: [ID!]!) { payload: trashItems(ids: $ids) { errors { ...ProblemFields } } }',
  [ProblemFields],
);
const RestoreItems = graphql(
  'mutation RestoreItems($ids: [ID!]!) { payload: restoreItems(ids: $ids) { errors { ...ProblemFields } } }',
  [ProblemFields],
);
const TagDocuments = graphql(
  'mutation TagDocuments($ids: [ID!]!, $add: [String!], $remove: [String!]) { payload: tagDocuments(ids: $ids, add: $add, remove: $remove) { errors { ...ProblemFields } } }',
  [ProblemFields],
);
const DeleteDocuments = graphql(
  'mutation DeleteDocuments($ids: [ID!]!) { payload: deleteDocuments(ids: $ids) { errors { ...ProblemFields } } }',
  [ProblemFields],
);
const DeleteFolder = graphql(
  'mutation DeleteFolder($id: ID!) { payload: deleteFolder(id: $id) { errors { ...ProblemFields } } }',
  [ProblemFields],
);

interface Outcome {
  changed: ItemSummary[];
  /** How many were not changed. */
  failed: number;
  problems: Problem[];
}

type Send = (
  ids: string[],
  first: ItemSummary,
) => PromiseLike<Pick<OperationResult<{ payload: { errors: Problem[] } }>, 'data' | 'error'>>;

/** Makes one call for each batch. A failure does not throw, as what was changed before it must still be told. */
async function change(batches: ItemSummary[][], send: Send): Promise<Outcome> {
  const changed: ItemSummary[] = [];
  const problems: Problem[] = [];
  try {
    for (const batch of batches) {
      if (!batch[0]) continue;
      const { errors } = dataOf(await send(idsOf(batch), batch[0])).payload;
      problems.push(...errors);
      // A problem that names no one item is with the whole call.
      const refused = new Set(
        errors.map(({ field: [argument, index] }) => (argument === 'ids' ? index : undefined)),
      );
      if (!refused.has(undefined)) changed.push(...batch.filter((_, index) => !refused.has(String(index))));
    }
  } catch (error) {
    problems.push({ message: errorMessage(error), field: [] });
  }
  return { changed, failed: batches.flat().length - changed.length, problems };
}

/** Says what was done, if anything. If nothing was, it returns the reason, for the caller to show. */
function report(
  outcome: Outcome,
  done: (items: string) => string,
  undo?: () => Promise<Problem[]>,
): Problem[] {
  const { changed, failed, problems } = outcome;
  if (changed.length === 0) return problems.slice(0, 1);
  const [sentence, reason] = [done(nameItems(changed)), problems[0]?.message];
  toast(reason ? t('change.partly', { sentence, count: failed, reason }) : sentence, {
    failed: failed > 0,
    undo: undo && (() => undo().then(toastProblems)),
  });
  return [];
}

/** For a change that no form began. */
export function toastProblems([problem]: readonly Problem[]): void {
  if (problem) toast(problem.message, { failed: true });
}

export const isIn = (item: ItemSummary, folderId: string | null) => (item.folder?.id ?? null) === folderId;

export async function moveItems(client: Client, items: ItemSummary[], { folderId, name }: Destination) {
  const elsewhere = items.filter((item) => !isIn(item, folderId));
  if (elsewhere.length === 0) return [{ message: t('change.alreadyThere', { name }), field: [] }];
  const outcome = await change(inBatches(elsewhere), (ids) => client.mutation(MoveItems, { ids, folderId }));
  return report(
    outcome,
    (items) => t('change.moved', { items, name }),
    () => moveBack(client, outcome.changed),
  );
}

/** Each of `items` still names the folder that it came from. */
async function moveBack(client: Client, items: ItemSummary[]) {
  const byOrigin = groupBy(items, ({ folder }) => folder?.id);
  const outcome = await change([...byOrigin.values()].flatMap(inBatches), (ids, { folder }) =>
    client.mutation(MoveItems, { ids, folderId: folder?.id ?? null }),
  );
  return report(outcome, (items) => t('change.movedBack', { items }));
}

export async function copyItems(client: Client, items: ItemSummary[], { folderId, name }: Destination) {
  const outcome = await change(inBatches(items), (ids) => client.mutation(CopyItems, { ids, folderId }));
  return report(outcome, (items) => t('change.copied', { items, name }));
}

/** Returns those that went. */
export async function trashItems(client: Client, items: ItemSummary[]): Promise<ItemSummary[]> {
  const outcome = await change(inBatches(items), (ids) => client.mutation(TrashItems, { ids }));
  const undo = () => restoreItems(client, outcome.changed);
  toastProblems(report(outcome, (items) => t('change.trashed', { items }), undo));
  return outcome.changed;
}

export async function restoreItems(client: Client, items: ItemSummary[]) {
  // Folders first: a document whose folder is still in the trash would go to the top.
  const batches = inBatches([...items.filter(isFolder), ...items.filter(isDocument)]);
  const outcome = await change(batches, (ids) => client.mutation(RestoreItems, { ids }));
  return report(outcome, (items) => t('change.restored', { items }));
}

export async function deleteForGood(client: Client, items: ItemSummary[]) {
  const batches = [
    ...inBatches(items.filter(isDocument)),
    ...items.filter(isFolder).map((folder) => [folder]),
  ];
  const outcome = await change(batches, (ids, first) =>
    isFolder(first)
      ? client.mutation(DeleteFolder, { id: first.id })
      : client.mutation(DeleteDocuments, { ids }),
  );
  return report(outcome, (items) => t('change.deleted', { items }));
}

export async function tagDocuments(
  client: Client,
  documents: ItemSummary[],
  tags: { add?: string[]; remove?: string[] },
) {
  const outcome = await change(inBatches(documents), (ids) =>
    client.mutation(TagDocuments, { ids, ...tags }),
  );
  return report(outcome, (items) => t('change.tagged', { items }));
}
