// One page of a table. Python sorts, searches and turns the pages. Cells are set as text.

const SEARCH_DELAY_MS = 200;
const ROWS_WITHOUT_SEARCH = 8;

function add(parent, tag, text = "", className = "") {
  return Object.assign(parent.appendChild(document.createElement(tag)), { textContent: text, className });
}

export default {
  render({ model, el }) {
    el.classList.add("ce-table", "tex2jax_ignore", "mathjax_ignore");
    const top = add(el, "div", "", "ce-table-top");
    const heading = add(top, "div", "", "ce-hint");
    const search = Object.assign(add(top, "input"), { type: "search", ariaLabel: "Search the table" });
    const count = Object.assign(add(top, "span", "", "ce-hint"), { role: "status" });
    const back = Object.assign(add(top, "button", "‹", "jupyter-button"), { ariaLabel: "Previous rows" });
    const next = Object.assign(add(top, "button", "›", "jupyter-button"), { ariaLabel: "Next rows" });
    const scroller = add(el, "div", "", "ce-table-scroll");
    const table = add(scroller, "table");
    let [body, drawn, typing] = [null, "", 0];

    const content = () => model.get("content");
    const send = (event, value) => model.send({ event, value, edition: content().edition });
    const change = (state) => {
      model.set("state", { ...model.get("state"), ...state });
      model.save_changes();
    };
    const select = (line) => {
      send("select", content().start + line.sectionRowIndex);
      // What a row stands for is shown at the top of the panel, often out of sight from here.
      el.closest(".ce-panel")?.querySelector(".ce-sentence")?.scrollIntoView({ block: "nearest", behavior: "smooth" });
    };
    const onKey = (event) => {
      const line = event.currentTarget;
      const other = { ArrowDown: line.nextSibling, ArrowUp: line.previousSibling }[event.key];
      if (other) other.focus();
      else if (event.key === "Enter" || event.key === " ") select(line);
      else return;
      event.preventDefault();
    };
    const drawRows = (columns) => {
      const focused = table.contains(document.activeElement) && document.activeElement.dataset.key;
      table.replaceChildren();
      const head = add(add(table, "thead"), "tr");
      for (const { key, name, numeric } of columns) {
        const button = add(add(head, "th", "", numeric ? "ce-number" : ""), "button", name);
        button.dataset.key = key;
        button.onclick = () => {
          const { sort, descending } = model.get("state");
          change({ sort: key, descending: sort === key ? !descending : numeric });
        };
        if (key === focused) button.focus({ preventScroll: true });
      }
      body = add(table, "tbody");
      for (const row of columns[0].cells.keys()) {
        const line = add(body, "tr");
        for (const { cells, numeric } of columns) add(line, "td", cells[row], numeric ? "ce-number" : "");
        line.onpointerover = ({ target }) => (target.title = target.scrollWidth > target.clientWidth ? target.textContent : "");
        if (!model.get("hint")) continue;
        Object.assign(line, { tabIndex: row ? -1 : 0, onclick: () => select(line), onkeydown: onKey });
      }
      scroller.scrollTop = 0;
    };
    const mark = () => {
      const { start, selected } = content();
      for (const line of body.rows) line.ariaSelected = start + line.sectionRowIndex === selected;
      const line = body.querySelector("[aria-selected=true]");
      // Only the table scrolls, and not the page, where the user may be looking at the picture.
      const below = line ? line.offsetTop - scroller.scrollTop : scroller.clientHeight / 2;
      if (below < 30 || below > scroller.clientHeight - 30) scroller.scrollTop += below - scroller.clientHeight / 2;
    };
    const draw = () => {
      const { columns, start, page, found, total } = content();
      const { sort, descending, search: wanted = "" } = model.get("state");
      el.hidden = !total;
      if (!total) return;
      heading.replaceChildren();
      table.ariaLabel = add(heading, "strong", model.get("title")).textContent;
      heading.append(` ${model.get("hint")}`);

      const example = columns.find(({ numeric, key }) => numeric && /^\w{1,14}$/.test(key));
      search.placeholder = example ? `Search, or ${example.key}>0` : "Search";
      search.hidden = total <= ROWS_WITHOUT_SEARCH && !wanted;
      if (!search.matches(":focus")) search.value = wanted;
      const number = (value) => value.toLocaleString("en");
      const range = found > page ? `${number(start + 1)}–${number(Math.min(start + page, found))} of ` : "";
      count.textContent = found < total ? `${range}${number(found)} found` : range && range + number(total);
      Object.assign(back, { hidden: !range, disabled: !start });
      Object.assign(next, { hidden: !range, disabled: start + page >= found });

      // A change of selection alone leaves the rows, and so the keyboard's focus, where they are.
      if (drawn !== (drawn = JSON.stringify(columns))) drawRows(columns);
      for (const button of table.querySelectorAll("th button")) {
        button.parentNode.ariaSort = button.dataset.key !== sort ? null : descending ? "descending" : "ascending";
      }
      mark();
    };

    search.oninput = () => {
      clearTimeout(typing);
      typing = setTimeout(() => change({ search: search.value }), SEARCH_DELAY_MS);
    };
    back.onclick = () => send("turn", content().start - content().page);
    next.onclick = () => send("turn", content().start + content().page);
    const events = ["content", "title", "hint"].map((name) => `change:${name}`);
    for (const event of events) model.on(event, draw);
    draw();
    return () => {
      clearTimeout(typing);
      for (const event of events) model.off(event, draw);
    };
  },
};
