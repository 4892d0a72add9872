// The account of a run that has ended, which takes the place of the panels.

function showAccount({ ended, account, report }) {
  $("main").hidden = ended;
  $("#account").hidden = !ended;
  if (!account) return;
  fill($("#account dl"), account.facts, ({ name, value }) => element("div", element("dt", name), element("dd", value)));
  fill($("#account ol"), account.alarms, (alarm) => eventItem(alarm, `, for ${clock(alarm.duration)}`));

  // The report is kept here, since the server may end with its source.
  URL.revokeObjectURL($("#save").href);
  $("#save").href = URL.createObjectURL(new Blob([report], { type: "text/html" }));
  $("#open").href = address("report");
}
