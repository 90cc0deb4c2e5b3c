import { type User, usageOf } from './user';

export function Usage({ user }: { user: User }) {
  const { storageQuota, storageUsed } = user;
  const share = storageQuota ? storageUsed / storageQuota : 1;
  return (
    <div className="usage">
      {/* The text below says the same. */}
      {storageQuota !== null && <progress value={share} data-full={share >= 0.9} aria-hidden />}
      <span className="hint">{usageOf(user)}</span>
    </div>
  );
}
