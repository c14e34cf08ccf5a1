// The network and its classes as objects.
"use strict";
const data = JSON.parse(document.getElementById("data").textContent);

// Blues and warm colours that differ in lightness, so that no kind of colour blindness merges two of them.
const GRADES = [
  { most: 1, label: "1: pinpointed", colour: "#12307a" },
  { most: 3, label: "2 to 3", colour: "#3d9be0" },
  { most: 10, label: "4 to 10", colour: "#f0b400" },
  { most: Infinity, label: "11 or more", colour: "#b5400b" },
];
const UNHEARD = { label: "not heard", colour: "#8d8d8d", isHollow: true };

function shapeThrough(points) {
  const shape = { points, left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (let at = 0; at < points.length; at += 2) {
    shape.left = Math.min(shape.left, points[at]);
    shape.right = Math.max(shape.right, points[at]);
    shape.top = Math.min(shape.top, points[at + 1]);
    shape.bottom = Math.max(shape.bottom, points[at + 1]);
  }
  return shape;
}

const placeOf = (node) => data.places.slice(2 * node, 2 * node + 2);
const nodes = data.nodes.map((name, node) => ({ name, kind: "node", shape: shapeThrough(placeOf(node)) }));
const links = data.tails.map((tail, link) => ({
  shape: shapeThrough([...placeOf(tail), ...(data.bends[link] ?? []), ...placeOf(data.heads[link])]),
  ends: [nodes[tail], nodes[data.heads[link]]],
}));
const sensors = data.sensors.map((node) => Object.assign(nodes[node], { hears: [] }));

const classes = data.heardBy.map((flat) => {
  const group = { members: [], heardBy: [] };
  for (let at = 0; at < flat.length; at += 2) {
    group.heardBy.push({ item: nodes[flat[at]], note: data.readings[flat[at + 1]] });
    nodes[flat[at]].hears.push(group);
  }
  return group;
});
const failures = data.failures.map((name, failure) => {
  const group = classes[data.classOf[failure]];
  const item = (data.noun === "link" ? links : nodes)[data.origins[failure]];
  group.members.push(Object.assign(item, { name, kind: data.noun, group }));
  return item;
});
for (const grade of [...GRADES, UNHEARD]) grade.failures = [];
for (const item of failures) {
  const { members, heardBy } = item.group;
  item.grade = heardBy.length ? GRADES.find((grade) => members.length <= grade.most) : UNHEARD;
  item.grade.failures.push(item);
}
const named = data.noun === "link" ? [...failures, ...nodes] : nodes;
