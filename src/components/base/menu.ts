/** A listener for the `toggle` of a `<details>` that is a menu: Escape, or a press elsewhere, then closes it. */
export function closeOnLeave(event: Event): void {
  const menu = event.target as HTMLDetailsElement;
  if (!menu.open) return;
  const listening = new AbortController();
  const { signal } = listening;
  const onPress = (press: Event): void => void (menu.open = press.composedPath().includes(menu));
  const onKey = ({ key }: KeyboardEvent): void => {
    if (key !== 'Escape') return;
    menu.open = false;
    menu.querySelector('summary')?.focus();
  };
  document.addEventListener('pointerdown', onPress, { signal });
  menu.addEventListener('keydown', onKey, { signal });
  menu.addEventListener('toggle', () => listening.abort(), { signal });
}
