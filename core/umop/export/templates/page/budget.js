// A limit on work, so that a hard formula gets a message and not a frozen page. It counts, so that runs repeat.

const TOO_HARD = "This takes too long to work out in the page. `umop simulate` can step from here.";

class TooHard extends Error {}

let workLeft = Infinity;

function spend(work) {
  if ((workLeft -= work) < 0) throw new TooHard();
}

// The result of `job`, or that of `otherwise` if it needs more than `work`.
function within(work, job, otherwise) {
  const outer = workLeft;
  workLeft = work;
  try {
    return job();
  } catch (error) {
    if (!(error instanceof TooHard)) throw error;
  } finally {
    workLeft = outer;
  }
  return otherwise();
}

function firstOf(items, count) {
  const found = [];
  for (const item of items) if (found.push(item) >= count) break;
  return found;
}
