import type { Reconcile } from '../multipart/multipart-request.js';

/** For resolvers that judge each file again: a part is taken if any of its uses could accept it. */
export const loosest: Reconcile = (admissions) => {
  const rules = admissions.filter((rule) => rule !== undefined);
  const [first] = rules;
  if (!first) return undefined;
  return {
    maxFileSize: Math.max(...rules.map((rule) => rule.maxFileSize)),
    budget: rules.every((rule) => rule.budget === first.budget) ? first.budget : undefined,
  };
};

/** For resolvers that trust what they are given: a second use of a part cannot lift the limit of the first. */
export const strictest: Reconcile = (admissions) => {
  const limits = admissions.flatMap((rule) => rule?.maxFileSize ?? []);
  return limits.length > 0 && limits.length === admissions.length
    ? { maxFileSize: Math.min(...limits) }
    : undefined;
};
