// @ts-check
// Draws the window of the history that is in view, and no more, so its length does not matter.
"use strict";

/**
 * @typedef {object} Operation
 * @property {number} thread
 * @property {number} start In moments, like `end`.
 * @property {number} end
 * @property {boolean} pending
 * @property {number} rank Its position in the longest order; 0 if it has none.
 * @property {number} blame 0, IN_CONFLICT or AT_FAULT.
 * @property {string} text
 */

const IN_CONFLICT = 1;
const AT_FAULT = 2;
const LANE_HEIGHT = 38;
const BAR_HEIGHT = 26;
const NAME_WIDTH = 64;
const CHARACTER_WIDTH = 7.3;
const MIN_SPAN = 4;
const MAX_SPAN = 2000;

/** @type {(id: string) => HTMLInputElement} */
const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/**
 * @type {{moments: number, threads: string[],
 *         operations: [number, number, number, number, number, string][],
 *         switches: [number, number, number, string][]}}
 */
const data = JSON.parse(byId("history").textContent ?? "");
const length = data.moments + 1;

/** @type {Operation[]} */
const operations = data.operations.map(([thread, start, end, rank, blame, text]) => ({
    thread, start, end: end || length, pending: end === 0, rank, blame, text,
}));
const culprit = operations.find((operation) => operation.blame === AT_FAULT);
const lanes = byId("lanes");
const view = { start: 0, span: length, selected: culprit };

/** @type {(value: number, low: number, high: number) => number} */
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
/** @type {() => number} */
const pixelsPerMoment = () => Math.max(1, lanes.clientWidth - NAME_WIDTH) / view.span;
/** @type {(moment: number) => number} */
const xOf = (moment) =>
    clamp(NAME_WIDTH + (moment - view.start) * pixelsPerMoment(), NAME_WIDTH, lanes.clientWidth);

/** @type {(parent: Node, tag: string, attributes: Object<string, string|number>, text?: string) => SVGElement} */
function add(parent, tag, attributes, text = "") {
    const element = /** @type {SVGElement} */ (document.createElementNS(lanes.namespaceURI, tag));
    for (const [name, value] of Object.entries(attributes))
        element.setAttribute(name, String(value));
    element.textContent = text;
    return parent.appendChild(element);
}

/** @type {(operation: Operation) => string} */
function describe(operation) {
    const remarks = [`${data.threads[operation.thread]} ${operation.text}`];
    if (operation.rank) remarks.push(`number ${operation.rank} in the longest order`);
    if (operation.blame) remarks.push(operation.blame === AT_FAULT ? "at fault" : "in the conflict");
    return remarks.join("; ");
}

/** @type {(operation: Operation, width: number) => string} */
function labelFor(operation, width) {
    const room = Math.floor((width - 8) / CHARACTER_WIDTH);
    const characters = [...operation.text];
    if (characters.length <= room) return operation.text;
    return room < 3 ? "" : `${characters.slice(0, room - 1).join("")}\u2026`;
}

/** @type {(operation: Operation, y: number) => void} */
function drawOperation(operation, y) {
    // Operations that share a moment overlap, so a bar reaches a little past both of its own.
    const x = xOf(operation.start - 0.4);
    const width = Math.max(1, xOf(operation.end + 0.4) - x);
    const classes = [
        "bar",
        operation.rank && "ordered",
        operation.pending && "pending",
        ["", "conflict", "culprit"][operation.blame],
        operation === view.selected && "selected",
    ];
    const bar = add(lanes, "g", { class: classes.filter(Boolean).join(" ") });
    add(bar, "title", {}, describe(operation));
    add(bar, "rect", { x, y: y - BAR_HEIGHT / 2, width, height: BAR_HEIGHT, rx: 4 });
    add(bar, "text", { x: x + 5, y }, labelFor(operation, width));
    if (operation.rank && width > String(operation.rank).length * CHARACTER_WIDTH)
        add(bar, "text", { class: "rank", x: x + 2, y: y - BAR_HEIGHT / 2 - 5 }, `${operation.rank}`);
    bar.addEventListener("pointerdown", () => { view.selected = operation; });
}

/** @type {(middles: Map<number, number>) => void} */
function drawSwitches(middles) {
    for (const [moment, from, to, text] of data.switches) {
        const y = middles.get(from);
        if (moment < view.start || moment > view.start + view.span || y === undefined) continue;
        const x = xOf(moment);
        const target = middles.get(to) ?? y;
        const down = target < y ? -1 : 1;
        const tip = target - (target === y ? -BAR_HEIGHT / 2 : 0);
        const path = `M${x} ${y + down * (BAR_HEIGHT / 2 - 4)}V${tip}m-4 ${-6 * down}l4 ${6 * down}l4 ${-6 * down}`;
        add(add(lanes, "path", { class: "turn", d: path }), "title", {}, text);
    }
}

/** @type {() => void} */
function draw() {
    view.span = clamp(view.span, Math.min(MIN_SPAN, length), Math.min(MAX_SPAN, length));
    view.start = clamp(view.start, 0, length - view.span);
    const visible = operations.filter(
        (operation) => operation.end >= view.start && operation.start <= view.start + view.span);

    // Among many threads, only those with a call in view get a lane.
    const busy = new Set((data.threads.length > 16 ? visible : operations).map((o) => o.thread));
    const threads = [...busy].sort((a, b) => a - b);
    const middles = new Map(threads.map((thread, lane) => [thread, (lane + 0.7) * LANE_HEIGHT]));

    lanes.replaceChildren();
    lanes.style.height = `${(threads.length + 0.2) * LANE_HEIGHT}px`;
    for (const [thread, y] of middles) {
        add(lanes, "path", { class: "lane", d: `M${NAME_WIDTH} ${y}H${lanes.clientWidth}` });
        add(lanes, "text", { class: "name", x: 0, y }, data.threads[thread]);
    }
    for (const operation of visible) drawOperation(operation, middles.get(operation.thread) ?? 0);
    drawSwitches(middles);

    const position = byId("position");
    position.hidden = view.span >= length;
    position.max = String(length - view.span);
    position.value = String(view.start);
    byId("selected").textContent = `${visible.length} of ${operations.length} operations in view.` +
        (view.selected ? ` Selected: ${describe(view.selected)}.` : "");
}

/** @type {(operation: Operation | undefined) => void} */
function goTo(operation) {
    view.selected = operation;
    if (operation) view.start = (operation.pending ? operation.start : operation.end) - view.span * 0.7;
    draw();
}

/** @type {(factor: number, anchor?: number) => void} */
function zoom(factor, anchor = 0.5) {
    const span = clamp(view.span * factor, MIN_SPAN, MAX_SPAN);
    view.start += (view.span - span) * anchor;
    view.span = span;
    draw();
}

/** @type {(moments: number) => void} */
function pan(moments) {
    view.start += moments;
    draw();
}

/** @type {() => void} */
function findNext() {
    const search = byId("search");
    const from = view.selected ? operations.indexOf(view.selected) : -1;
    /** @type {(operation: Operation) => boolean} */
    const matches = (operation) => operation.text.includes(search.value);
    const found = operations.find((o, index) => index > from && matches(o)) ?? operations.find(matches);
    if (found) goTo(found);
    else byId("selected").textContent = `No call has "${search.value}" in it.`;
}

/** @type {() => void} */
function listen() {
    byId("to-fault").hidden = !culprit;
    byId("to-fault").onclick = () => goTo(culprit);
    byId("zoom-in").onclick = () => zoom(1 / 1.5);
    byId("zoom-out").onclick = () => zoom(1.5);
    byId("search").onkeydown = (event) => { if (event.key === "Enter") findNext(); };
    byId("position").oninput = () => pan(byId("position").valueAsNumber - view.start);
    lanes.onpointerdown = (event) => {
        lanes.setPointerCapture(event.pointerId);
        draw();
    };
    lanes.onpointermove = (event) => { if (event.buttons) pan(-event.movementX / pixelsPerMoment()); };
    lanes.onkeydown = (event) => {
        if (event.key === "ArrowLeft") pan(-view.span / 4);
        if (event.key === "ArrowRight") pan(view.span / 4);
    };
    lanes.onwheel = (event) => {
        if (!event.ctrlKey && Math.abs(event.deltaX) <= Math.abs(event.deltaY)) return;
        event.preventDefault();
        if (event.ctrlKey) zoom(Math.exp(event.deltaY / 300), event.offsetX / lanes.clientWidth);
        else pan(event.deltaX / pixelsPerMoment());
    };
    window.onresize = draw;
}

byId("timeline").hidden = false;
// At first a moment is wide enough for a short call's text to be read.
view.span = Math.min(length, Math.max(MIN_SPAN, lanes.clientWidth / 48));
listen();
goTo(culprit);
