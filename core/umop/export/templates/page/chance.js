// Random draws, exact for numbers of any size.

function randomBelow(bound) {
  const digits = (bound - 1n).toString(2).length;
  for (;;) {
    const bytes = crypto.getRandomValues(new Uint8Array(digits));
    const number = bytes.reduce((sum, byte) => 2n * sum + BigInt(byte & 1), 0n);
    if (number < bound) return number;
  }
}

function shuffled(items) {
  const keyed = items.map((item) => [Math.random(), item]);
  return keyed.sort(([a], [b]) => a - b).map(([, item]) => item);
}
