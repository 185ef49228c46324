import { col, defineList } from "listwise";
import { fakeSite } from "listwise/testing";

export const Tasks = defineList("Tasks", { size: col.integer("Size") });
const site = fakeSite({ records: [[Tasks, [{ size: 65 }]]] });
const records: { id: string; size: number | null }[] = await site.list(Tasks).findMany();
console.log(JSON.stringify(records));
