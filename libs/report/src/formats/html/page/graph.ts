/** A large graph scrolls in its box, which should not open on crates that have nothing to say. */
export function scrollToWorstCrate(): void {
  const box = document.getElementById('graph');
  const worst = ['incomplete', 'fail', 'warn'].map((result) => box?.querySelector(`.${result}`)).find(Boolean);
  if (!box || !worst) return;
  const [outer, inner] = [box.getBoundingClientRect(), worst.getBoundingClientRect()];
  box.scrollBy(
    inner.right > outer.right ? inner.left - outer.left - (outer.width - inner.width) / 2 : 0,
    inner.bottom > outer.bottom ? inner.top - outer.top - (outer.height - inner.height) / 2 : 0,
  );
}
