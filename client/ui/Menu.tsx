import { Ellipsis, type LucideIcon } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useId, useRef } from 'react';

export interface MenuItem {
  label: string;
  icon: LucideIcon;
  danger?: boolean;
  /** It gets a button of its own where there is room. */
  isProminent?: boolean;
  run(): void;
}

interface Props {
  label: string;
  items: MenuItem[];
  /** What the button shows, if not three dots. */
  children?: ReactNode;
}

const gap = 4;

/** A native popover, so the browser closes it on Escape and on a click elsewhere. */
export function Menu({ label, items, children }: Props) {
  const id = useId();
  const button = useRef<HTMLButtonElement>(null);
  const menu = useRef<HTMLDivElement>(null);
  const entries = () => [...(menu.current?.querySelectorAll('button') ?? [])];

  function toggle() {
    if (!button.current || !menu.current?.togglePopover()) return;
    const anchor = button.current.getBoundingClientRect();
    const { offsetWidth, offsetHeight, style } = menu.current;
    const fitsBelow = anchor.bottom + gap + offsetHeight < innerHeight;
    style.top = `${scrollY + Math.max(fitsBelow ? anchor.bottom + gap : anchor.top - gap - offsetHeight, gap)}px`;
    style.left = `${scrollX + Math.max(anchor.right - offsetWidth, gap)}px`;
    entries()[0]?.focus({ preventScroll: true });
  }

  function close() {
    menu.current?.hidePopover();
    button.current?.focus();
  }

  function move(event: KeyboardEvent) {
    if (event.key === 'Tab') return close();
    const all = entries();
    const at = all.findIndex((entry) => entry.matches(':focus'));
    const steps: Record<string, number> = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: -1 };
    const next = steps[event.key];
    if (next === undefined) return;
    event.preventDefault();
    all.at(next % all.length)?.focus();
  }

  return (
    <>
      <button
        ref={button}
        type="button"
        className={children ? 'button' : 'icon-button'}
        aria-label={label}
        aria-haspopup="menu"
        popoverTarget={id}
        onClick={(event) => {
          event.preventDefault();
          toggle();
        }}
      >
        {children ?? <Ellipsis />}
      </button>
      <div ref={menu} id={id} popover="auto" className="menu" role="menu" aria-label={label} onKeyDown={move}>
        {items.map(({ label, icon: Icon, danger, run }) => (
          <button
            key={label}
            type="button"
            role="menuitem"
            tabIndex={-1}
            className={danger ? 'destructive' : undefined}
            onClick={() => {
              close();
              run();
            }}
          >
            <Icon />
            {label}
          </button>
        ))}
      </div>
    </>
  );
}
