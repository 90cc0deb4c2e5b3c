import { allowsTop } from '../../access/rule.js';
import { problems } from '../../common/errors/input-problems.js';
import type { Db } from '../../db/database.js';
import { labelColumns } from '../documents/labels.js';
import { annotate, readAnnotations, seriesIdOf, supersede } from '../documents/series.js';
import type { Annotations, Document, DocumentRow } from '../documents/tables.js';
import { tagColumns } from '../documents/tags.js';
import { keyOf } from '../folders/paths.js';
import type { CommitStep, PendingFile, Upload } from './commit-step.js';
import { type Arrival, type Destination, findDestinations, mindsNamesakes } from './destinations.js';
import { placerOf } from './restrictions.js';

type Placing = Arrival & { file: PendingFile };

/** Puts uploads in their folders, makes those that are missing, and makes versions. Other uploads cost it nothing. */
export const placementStep: CommitStep = {
  async beforeQuota(tx, uploads) {
    const arrivals = uploads.flatMap(arrivalsOf);
    if (arrivals.length === 0) return;
    const { destinations, folderPaths } = await findDestinations(tx, arrivals);
    const placed = arrivals.flatMap((arrival) => {
      const destination = destinations.get(arrival);
      return destination ? { ...arrival, ...destination } : [];
    });
    // The very same bytes need no room, unless an earlier file may come between.
    const followed = new Set<string>();
    for (const { file, options, input, previous } of placed) {
      if (!previous || followed.has(previous.id)) continue;
      if (options.ifExists === 'NEW_VERSION' && input.replaces == null && previous.sha256 === file.row.sha256)
        file.existing = previous;
      else followed.add(previous.id);
    }

    return async () => {
      const accepted = placed.filter(({ file }) => file.problems.length === 0 && !file.existing);
      const chains = new VersionChains(
        await readAnnotations(
          tx,
          accepted.flatMap(({ previous }) => previous?.id ?? []),
        ),
      );
      for (const placing of accepted) chains.add(placing);
      const stored = new Set(accepted.flatMap(({ file }) => (file.problems.length === 0 ? file : [])));
      for (const { actor, files } of uploads)
        await folderPaths.make(
          tx,
          actor,
          files.flatMap((file) => (stored.has(file) ? file.row.folderId : [])),
        );
      await chains.write(tx);
    };
  },
};

function arrivalsOf({ actor: sender, ownerId, options, files }: Upload<PendingFile>): Placing[] {
  const actor = placerOf(sender);
  // A file that comes with a new version of something shared must not land at its owner's top.
  const needsPlace =
    options.folderId != null || mindsNamesakes(options) || !allowsTop(actor, 'edit', ownerId);
  return files.flatMap((file) => {
    const { input, row, problems } = file;
    const isPlaced = needsPlace || input.folderPath || input.replaces != null;
    return isPlaced ? { actor, ownerId, options, input, name: row.name, problems, file } : [];
  });
}

/** One series, as a transaction adds to it. */
interface Chain extends Annotations {
  latest: Document;
  added: DocumentRow[];
  changes: Partial<Annotations>;
}

/** Takes the files of one commit in order, so that each sees those before it as if they were stored. */
class VersionChains {
  private readonly byVersion = new Map<string, Chain>();
  private readonly byName = new Map<string, Chain>();

  constructor(private readonly annotations: Map<string, Annotations>) {}

  add(placing: Placing & Destination): void {
    const { file, input, options, place, previous, name } = placing;
    const { row } = file;
    row.folderId = place.folderId;
    const byName = input.replaces == null && mindsNamesakes(options);
    const chain = previous
      ? this.chainOf(previous)
      : byName
        ? this.byName.get(keyOf(place, name))
        : undefined;
    if (!chain) {
      if (byName)
        this.byName.set(keyOf(place, name), {
          tags: row.tags,
          metadata: row.metadata,
          latest: row,
          added: [row],
          changes: {},
        });
    } else if (byName && options.ifExists === 'FAIL') {
      file.problems.push(problems.nameTaken('name', 'document', name));
    } else if (byName && chain.latest.sha256 === row.sha256) {
      file.existing = chain.latest;
    } else if (!byName && chain.latest.id !== input.replaces) {
      file.problems.push(problems.notLatest(chain.latest.name, chain.latest.version));
    } else {
      extend(chain, placing);
    }
  }

  /** Changes the stored versions. The commit then inserts the new ones. */
  async write(tx: Db): Promise<void> {
    const changed = [...this.byVersion.values()].filter((chain) => chain.added.length > 0);
    await supersede(
      tx,
      changed.map((chain) => seriesIdOf(chain.latest)),
    );
    await annotate(
      tx,
      changed.map((chain) => ({ seriesId: seriesIdOf(chain.latest), ...chain.changes })),
    );
  }

  private chainOf(stored: Document): Chain {
    const { tags = [], metadata = {} } = this.annotations.get(stored.id) ?? {};
    const chain = this.byVersion.get(stored.id) ?? { latest: stored, tags, metadata, added: [], changes: {} };
    this.byVersion.set(stored.id, chain);
    return chain;
  }
}

function extend(chain: Chain, { file: { row }, input }: Placing): void {
  const { latest, changes } = chain;
  if (input.tags) changes.tags = row.tags;
  if (input.metadata) changes.metadata = row.metadata;
  const labels = {
    name: input.replaces != null && input.name == null ? latest.name : row.name,
    description: input.description == null ? latest.description : row.description,
  };
  Object.assign(row, labelColumns(labels), { version: latest.version + 1 });
  chain.added.push(row);
  const ofSeries = {
    seriesId: seriesIdOf(latest),
    ...tagColumns(changes.tags ?? chain.tags),
    metadata: changes.metadata ?? chain.metadata,
  };
  for (const version of chain.added) Object.assign(version, ofSeries, { isLatest: version === row });
  chain.latest = row;
}
