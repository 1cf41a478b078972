// How the state on show stands with the goal sections.

const KIND_LABELS = { goal: "goal", unsafe: "breaks always", uncovered: "not covered", lost: "only safe" };
const BROKEN_SHOWN = 6;

const kindTag = (kind) => KIND_LABELS[kind] && span(`tag ${kind}`, KIND_LABELS[kind]);

function conditionName(model, section, number) {
  const keyword = section === "assumptions" ? "assume" : section;
  const { text } = model[section][number];
  return model[section].length > 1 && !text ? `${keyword} ${number + 1}` : `${keyword} ${text}`.trim();
}

function drawStatus(model, run, sentence) {
  const { kind, always, pursued } = run.now.verdict;
  const broken = [...always.keys()].filter((number) => !always[number]);
  const line = (look, mark, name, remark) => box(`condition ${look}`, span("mark", mark), element("code", {}, name), note(remark));
  const recurring = (section) =>
    run.now.verdict[section].map((holds, number) => {
      const times = run.steps.slice(0, run.at + 1).filter(({ verdict }) => verdict[section][number]).length;
      const isNext = section === "repeatedly" && number === pursued && !holds;
      const remark = `${isNext ? "pursued, " : ""}met ${counted(times, "time")}`;
      return line(`${section} ${holds ? "met" : ""}`, holds ? "✓" : isNext ? "→" : "○", conditionName(model, section, number), remark);
    });
  $("verdict").className = kind;
  fill("verdict", prose(sentence));
  fill(
    "conditions",
    always.length > 0 && !broken.length && line("always met", "✓", "always", "kept"),
    broken.slice(0, BROKEN_SHOWN).map((number) => line("always broken", "✗", conditionName(model, "always", number), "broken")),
    broken.length > BROKEN_SHOWN && note(`and ${broken.length - BROKEN_SHOWN} more are broken`),
    recurring("repeatedly"),
    recurring("assumptions"),
  );
}
