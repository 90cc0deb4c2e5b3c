import { and, eq } from 'drizzle-orm';
import { v7 as newId } from 'uuid';
import { type Actor, requireAdmin } from '../../access/access.js';
import {
  atIndex,
  checkRequired,
  type Outcome,
  type Problem,
  problems,
} from '../../common/errors/input-problems.js';
import { nameKeyOf } from '../../common/names.js';
import type { Optional } from '../../common/optional.js';
import { cleanLine, isUuid } from '../../common/text.js';
import { type Db, isAnyOf } from '../../db/database.js';
import { acquireLock } from '../../db/locks.js';
import { users } from '../users/tables.js';
import { recordGroupDeletion, recordGroupEvent, recordMembership } from './events.js';
import { type Group, groupMembers, groups } from './tables.js';

export const maxGroups = 500;
export const maxGroupNameLength = 100;
export const maxMembersAtOnce = 1000;

interface GroupChanges {
  name?: Optional<string>;
  add?: Optional<string[]>;
  remove?: Optional<string[]>;
}

/** Makes, changes and deletes groups. */
export class Groups {
  constructor(private readonly db: Db) {}

  create(actor: Actor, given: string, memberIds: string[]): Promise<Outcome<Group>> {
    const name = cleanLine(given);
    return this.change(actor, async (tx) => {
      const found = [...(await checkName(tx, name)), ...(await checkUsers(tx, 'memberIds', memberIds))];
      if ((await tx.$count(groups)) >= maxGroups) found.push(problems.tooManyGroups(maxGroups));
      if (found.length > 0) return { problems: found };
      const group = { id: newId(), name, nameKey: nameKeyOf(name), claimValue: null, createdAt: new Date() };
      await tx.insert(groups).values(group);
      await recordGroupEvent(tx, actor, 'GROUP_CREATED', group, {
        added: await addMembers(tx, group.id, memberIds),
      });
      return { value: group };
    });
  }

  /** Members are removed before any is added. */
  update(actor: Actor, id: string, changes: GroupChanges): Promise<Outcome<Group>> {
    const [add, remove] = [changes.add ?? [], changes.remove ?? []];
    return this.change(actor, async (tx) => {
      const [group] = isUuid(id) ? await tx.select().from(groups).where(eq(groups.id, id)) : [];
      if (!group) return { problems: [problems.notFound('id', 'group')] };
      const name = cleanLine(changes.name ?? group.name);
      const found = [
        ...(await checkName(tx, name, id)),
        ...(await checkUsers(tx, 'add', add)),
        ...(await checkUsers(tx, 'remove', remove)),
      ];
      if (found.length > 0) return { problems: found };
      const columns = { name, nameKey: nameKeyOf(name) };
      if (name !== group.name) await tx.update(groups).set(columns).where(eq(groups.id, id));
      const leaving = remove.filter((userId) => !add.includes(userId));
      const left = await tx
        .delete(groupMembers)
        .where(and(eq(groupMembers.groupId, id), isAnyOf(groupMembers.userId, leaving)))
        .returning();
      const [removed, added] = [left.map(({ userId }) => userId), await addMembers(tx, id, add)];
      const updated = { ...group, ...columns };
      const details = { added, removed, ...(name !== group.name && { formerName: group.name }) };
      if (name !== group.name || added.length + removed.length > 0)
        await recordGroupEvent(tx, actor, 'GROUP_UPDATED', updated, details);
      await recordMembership(tx, actor, group, [...added, ...removed]);
      return { value: updated };
    });
  }

  /** With its grants. */
  delete(actor: Actor, id: string): Promise<Outcome<string>> {
    return this.change(actor, async (tx) => {
      // Locked, so that it gets no grant of which nobody would hear the end.
      const [group] = isUuid(id) ? await tx.select().from(groups).where(eq(groups.id, id)).for('update') : [];
      if (!group) return { problems: [problems.notFound('id', 'group')] };
      await recordGroupDeletion(tx, actor, group);
      await tx.delete(groups).where(eq(groups.id, id));
      return { value: id };
    });
  }

  /** One at a time, and never beside the deletion of a user. */
  private change<Value>(actor: Actor, work: (tx: Db) => Promise<Outcome<Value>>): Promise<Outcome<Value>> {
    requireAdmin(actor, 'change groups');
    return this.db.transaction(async (tx) => {
      await acquireLock(tx, 'users');
      return work(tx);
    });
  }
}

async function checkName(tx: Db, name: string, ownId?: string): Promise<Problem[]> {
  const faults = checkRequired('name', name, maxGroupNameLength);
  if (faults.length > 0) return faults;
  const [holder] = await tx
    .select()
    .from(groups)
    .where(eq(groups.nameKey, nameKeyOf(name)));
  return holder && holder.id !== ownId ? [problems.groupNameTaken(name)] : [];
}

async function checkUsers(tx: Db, field: string, ids: string[]): Promise<Problem[]> {
  if (ids.length > maxMembersAtOnce) return [problems.tooManyAtOnce(field, maxMembersAtOnce)];
  const rows = await tx
    .select({ id: users.id })
    .from(users)
    .where(isAnyOf(users.id, ids.filter(isUuid)));
  const known = new Set(rows.map(({ id }) => id));
  return ids.flatMap((id, index) =>
    known.has(id) ? [] : atIndex(index, [problems.notFound(field, 'user')]),
  );
}

/** Returns those who were not members yet. */
async function addMembers(tx: Db, groupId: string, userIds: string[]): Promise<string[]> {
  if (userIds.length === 0) return [];
  const added = await tx
    .insert(groupMembers)
    .values(userIds.map((userId) => ({ groupId, userId })))
    .onConflictDoNothing()
    .returning();
  return added.map(({ userId }) => userId);
}
