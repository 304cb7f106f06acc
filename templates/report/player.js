"use strict";

const STATES = [["moving", "#0072b2"], ["fallen", "#222222"], ["in panic", "#d55e00"], ["source", "#cc79a7"]];
const RAMP = ["#f3c14b", "#ee7f3a", "#c9405c", "#7c2282", "#1b0c41"];
const UNITS = { speed: "m/s", load: "N" };
const OUTSIDE = "#e4e4e4", WALL = "#444444", EXIT = "#009e73", GATE = "#8c2d04", GREY = "#aaaaaa";
const SHADES = 32, UNKNOWN = 255, MARGIN = 14, SCALE_BAR = 22;
const COLUMNS = ["person", "frame", "x", "y", "radius", "state", "speed", "load"];

const byId = (id) => document.getElementById(id);

// The inverse of crowdtools/report/page/clips.py. Rows are in order of person, and then of time.
async function unpack(clip) {
  const packed = Uint8Array.from(atob(clip.packed), (letter) => letter.charCodeAt(0));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const rows = { inFrame: clip.times.map(() => []) };
  COLUMNS.forEach((name, k) => {
    const column = (rows[name] = new Uint16Array(clip.rows));
    const low = 2 * k * clip.rows, high = low + clip.rows;
    for (let row = 0; row < clip.rows; row++)
      column[row] = (row ? column[row - 1] : 0) + bytes[low + row] + 256 * bytes[high + row];
  });
  rows.frame.forEach((frame, row) => rows.inFrame[frame].push(row));
  return rows;
}

function shade(share) {
  const place = share * (RAMP.length - 1), k = Math.min(Math.floor(place), RAMP.length - 2);
  const channel = (colour, at) => parseInt(colour.slice(at, at + 2), 16);
  const mixed = [1, 3, 5].map((at) => channel(RAMP[k], at) * (k + 1 - place) + channel(RAMP[k + 1], at) * (place - k));
  return `rgb(${mixed.map(Math.round)})`;
}

// With both times, a gate does both in their order. With neither, it is always closed.
function isClosed({ opens, closes }, time) {
  if (closes === null) return opens === null || time < opens;
  if (opens === null) return time >= closes;
  return opens < closes ? time < opens || time >= closes : time >= closes && time < opens;
}

class Player {
  constructor(clips) {
    this.clips = clips;
    this.canvas = byId("floor");
    this.pen = this.canvas.getContext("2d");
    this.shades = [...Array.from({ length: SHADES }, (_, k) => shade(k / (SHADES - 1))), GREY];
    this.time = -Infinity;
    this.playing = null;
  }

  async start() {
    await this.choose();
    byId("run").onchange = () => this.choose();
    byId("colour").onchange = byId("zoom").onchange = () => this.draw();
    byId("play").onclick = () => (this.playing === null ? this.play() : this.pause());
    byId("scrub").oninput = () => {
      this.time = this.clip.times[byId("scrub").value];
      this.draw();
    };
    this.canvas.onpointerdown = (event) => {
      this.canvas.setPointerCapture(event.pointerId);
      this.grip = event;
    };
    this.canvas.onpointermove = (event) => this.drag(event);
    addEventListener("resize", () => this.draw());
    byId("play").disabled = false;
  }

  // The time is kept, so that two runs can be compared at one moment.
  async choose() {
    const clip = this.clips[byId("run").selectedIndex];
    const rows = await unpack(clip);
    if (clip !== this.clips[byId("run").selectedIndex]) return;
    Object.assign(this, { clip, rows, centre: clip.extent.map((side) => side / 2) });
    this.paths = clip.plan && Object.fromEntries(Object.entries(clip.plan).map(([name, d]) => [name, new Path2D(d)]));
    this.gates = clip.gates.map((gate) => ({ ...gate, path: new Path2D(gate.path) }));
    this.time = Math.min(Math.max(this.time, clip.times[0]), clip.times.at(-1));
    for (const option of byId("colour").options) option.disabled = option.value in UNITS && !clip[option.value];
    if (byId("colour").selectedOptions[0].disabled) byId("colour").value = "state";
    byId("scrub").max = clip.times.length - 1;
    byId("clip-note").textContent = `${clip.name}. ${clip.note}`;
    this.draw();
  }

  play() {
    if (this.time >= this.clip.times.at(-1)) this.time = this.clip.times[0];
    byId("play").textContent = "Pause";
    let before = null;
    const tick = (now) => {
      const end = this.clip.times.at(-1), passed = Math.min((now - (before ?? now)) / 1000, 0.25);
      this.time = Math.min(this.time + passed * byId("pace").value, end);
      before = now;
      this.draw();
      if (this.time < end) this.playing = requestAnimationFrame(tick);
      else this.pause();
    };
    this.playing = requestAnimationFrame(tick);
  }

  pause() {
    cancelAnimationFrame(this.playing);
    this.playing = null;
    byId("play").textContent = "Play";
  }

  drag(event) {
    if (!this.canvas.hasPointerCapture(event.pointerId)) return;
    this.centre[0] -= (event.clientX - this.grip.clientX) / this.scale;
    this.centre[1] += (event.clientY - this.grip.clientY) / this.scale;
    this.grip = event;
    this.draw();
  }

  draw() {
    const frame = this.clip.times.findLastIndex((time) => time <= this.time);
    // Frames with nobody in them are not stored.
    const isEmpty = this.time - this.clip.times[frame] > 1.5 * this.clip.step;
    const present = isEmpty ? [] : this.rows.inFrame[frame];
    const height = this.fit();
    this.drawFloor();
    this.drawPeople(present, frame);
    this.drawWalls();
    this.drawScaleBar(height);
    this.showLegend(present);
    byId("scrub").value = frame;
    byId("clock").textContent = `${this.time.toFixed(1)} s`;
  }

  // Sizes and clears the canvas, and leaves the pen in the clip's coordinates, with y upward.
  fit() {
    const { canvas, pen } = this, [wide, tall] = this.clip.extent, zoom = Number(byId("zoom").value);
    const width = canvas.clientWidth, most = Math.max(0.68 * innerHeight, 200);
    this.scale = zoom * Math.min((width - 2 * MARGIN) / wide, (most - 2 * MARGIN) / tall);
    const room = Math.ceil(Math.min(tall * this.scale + 2 * MARGIN, most)), height = room + SCALE_BAR;
    const size = [width, height].map((side) => Math.round(side * devicePixelRatio));
    if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
    canvas.classList.toggle("zoomed", zoom > 1);
    this.centre = [width, room].map((side, k) => {
      const whole = this.clip.extent[k], half = Math.min((side / 2 - MARGIN) / this.scale, whole / 2);
      return Math.min(Math.max(this.centre[k], half), whole - half);
    });
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.fillStyle = this.paths ? OUTSIDE : "#f4f6f8";
    pen.fillRect(0, 0, width + 1, height + 1);
    pen.transform(this.scale, 0, 0, -this.scale, width / 2, room / 2);
    pen.translate(-this.centre[0], -this.centre[1]);
    return height;
  }

  drawFloor() {
    if (!this.paths) return;
    this.pen.fillStyle = "#ffffff";
    this.pen.fill(this.paths.floor, "evenodd");
    this.pen.fillStyle = `${EXIT}4d`;
    this.pen.fill(this.paths.areas);
  }

  drawWalls() {
    if (!this.paths) return;
    for (const [name, colour, width] of [["floor", WALL, 1.2], ["walls", WALL, 1.6], ["doors", EXIT, 4]]) {
      Object.assign(this.pen, { strokeStyle: colour, lineWidth: width / this.scale });
      this.pen.stroke(this.paths[name]);
    }
    this.pen.strokeStyle = GATE;
    for (const gate of this.gates) if (isClosed(gate, this.time)) this.pen.stroke(gate.path);
  }

  drawPeople(present, frame) {
    const { clip, rows, pen } = this, by = byId("colour").value;
    const part = (this.time - clip.times[frame]) / (clip.times[frame + 1] - clip.times[frame]);
    const longestStep = clip.periodic ? clip.extent[0] / 2 : Infinity;
    const perLevel = by in UNITS ? ((clip[by].top / this.top(by)) * (SHADES - 1)) / (UNKNOWN - 1) : 0;
    const colours = by in UNITS ? this.shades : STATES.map(([, colour]) => colour);
    const layers = colours.map(() => []);
    for (const row of present) {
      const level = rows[by][row];
      layers[by === "state" ? level : level === UNKNOWN ? SHADES : Math.round(level * perLevel)].push(row);
    }
    layers.forEach((layer, k) => {
      pen.fillStyle = colours[k];
      for (const row of layer) {
        let x = rows.x[row], y = rows.y[row];
        const goesOn = rows.person[row + 1] === rows.person[row] && rows.frame[row + 1] === frame + 1;
        if (goesOn && Math.abs(rows.x[row + 1] - x) < longestStep) {
          x += part * (rows.x[row + 1] - x);
          y += part * (rows.y[row + 1] - y);
        }
        // On a large floor people are drawn bigger than life rather than not at all.
        pen.beginPath();
        pen.arc(x, y, Math.max(rows.radius[row] / 1000 / clip.unit, 1.2 / this.scale), 0, 2 * Math.PI);
        pen.fill();
      }
    });
  }

  drawScaleBar(height) {
    const { pen } = this, perMetre = this.scale / this.clip.unit;
    const power = 10 ** Math.floor(Math.log10(110 / perMetre));
    const metres = power * [5, 2, 1].find((digit) => digit === 1 || digit * power * perMetre <= 110);
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    Object.assign(pen, { fillStyle: WALL, font: "12px system-ui, sans-serif" });
    pen.fillRect(MARGIN, height - 14, metres * perMetre, 2);
    pen.fillText(`${Number(metres.toPrecision(1))} m`, MARGIN + metres * perMetre + 6, height - 9);
  }

  // All runs share one scale of colour.
  top(quantity) {
    return Math.max(...this.clips.map((clip) => clip[quantity]?.top ?? 0));
  }

  showLegend(present) {
    const by = byId("colour").value;
    const key = (background, before, after) => {
      const entry = document.createElement("span"), swatch = document.createElement("i");
      swatch.style.background = background;
      swatch.className = before ? "ramp" : "";
      entry.append(before, swatch, after);
      return entry;
    };
    const tally = (column, value) => present.filter((row) => this.rows[column][row] === value).length;
    const keys = by in UNITS
      ? [key(`linear-gradient(to right, ${RAMP})`, "0", `${this.top(by)} ${UNITS[by]} or more`)]
      : this.clip.states.map((state) => key(STATES[state][1], "", `${tally("state", state)} ${STATES[state][0]}`));
    if (by in UNITS && tally(by, UNKNOWN)) keys.push(key(GREY, "", "unknown"));
    if (this.gates.some((gate) => isClosed(gate, this.time))) keys.push(key(GATE, "", "closed barrier or exit"));
    byId("legend").replaceChildren(...keys);
  }
}

if (byId("clips") && "DecompressionStream" in window) new Player(JSON.parse(byId("clips").textContent)).start();

for (const frame of document.querySelectorAll(".pan")) frame.onclick = () => frame.classList.toggle("enlarged");
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((part) => (part.open = true)));
