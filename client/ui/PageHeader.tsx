import type { ReactNode } from 'react';

interface Props {
  title: string;
  subtitle?: ReactNode;
  picture?: ReactNode;
  children?: ReactNode;
}

export function PageHeader({ title, subtitle, picture, children }: Props) {
  return (
    <header className="page-header">
      <title>{`${title} · Holdall`}</title>
      {picture}
      <div className="page-title">
        <h1>{title}</h1>
        {subtitle && <p>{subtitle}</p>}
      </div>
      {children && <div className="row">{children}</div>}
    </header>
  );
}
