// Reading the data that the page carries: a head, then the arrays of the plan's diagram.

async function unpack(base64) {
  const text = atob(base64);
  const packed = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const end = bytes.indexOf(10);
  const numbers = new DataView(bytes.buffer, end + 1);
  const nodes = numbers.byteLength / 12;
  const column = (n) => new Int32Array(nodes).map((_, i) => numbers.getInt32(4 * (n * nodes + i), true));
  const head = JSON.parse(new TextDecoder().decode(bytes.subarray(0, end)));
  return { ...head, diagram: { level: column(0), low: column(1), high: column(2) } };
}
