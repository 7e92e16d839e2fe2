/**
 * Returns the index of the first item that passes `test`, or the length if none does. All items that fail must
 * come before all that pass.
 */
export function indexOfFirst<T>(items: readonly T[], test: (item: T) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(items[middle]!)) high = middle;
    else low = middle + 1;
  }
  return low;
}
