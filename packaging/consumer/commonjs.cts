import listwise = require("listwise");
import testing = require("listwise/testing");

const Tasks = listwise.defineList("Tasks", { size: listwise.col.integer("Size") });
const site = testing.fakeSite({ records: [[Tasks, [{ size: 65 }]]] });
site
  .list(Tasks)
  .findMany()
  .then((records: { id: string; size: number | null }[]) => console.log(JSON.stringify(records)));
