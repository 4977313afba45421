// The "Find by name" box and its list of matches.

const SEARCH_DELAY_MS = 120;

class SearchBox {
  #matches = [];
  #active = 0;
  #offered = null;
  #choosesFirst = false;
  #typing = 0;

  // `search` gets the text, and answers through `offer`. `choose` gets one of the matches.
  constructor(parent, { search, choose, clear }) {
    this.choose = choose;
    this.box = make(parent, "div", "ce-search");
    this.input = make(this.box, "input", "", {
      type: "search",
      role: "combobox",
      placeholder: "Find by name",
      "aria-label": "Find by name",
      "aria-expanded": "false",
      autocomplete: "off",
      spellcheck: "false",
    });
    this.list = make(this.box, "ul", "", { role: "listbox", hidden: "" });
    this.input.addEventListener("input", () => {
      clearTimeout(this.#typing);
      this.#choosesFirst = false;
      if (!this.input.value) clear();
      this.#typing = setTimeout(() => search(this.input.value), SEARCH_DELAY_MS);
    });
    this.input.addEventListener("blur", () => this.#open(false));
    this.input.addEventListener("keydown", (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (step) this.#activate(this.#active + step);
      else if (event.key !== "Enter") return;
      else if (this.#offered === this.input.value && this.#matches.length) this.#take(this.#matches[this.#active]);
      else {
        clearTimeout(this.#typing);
        this.#choosesFirst = true;
        search(this.input.value);
      }
      event.preventDefault();
    });
  }

  offer(text, matches) {
    if (text !== this.input.value) return;
    this.#matches = matches;
    this.list.replaceChildren();
    for (const match of matches) {
      const option = make(this.list, "li", "", { role: "option" });
      option.textContent = match.name;
      option.addEventListener("pointerdown", (event) => {
        event.preventDefault();
        this.#take(match);
      });
    }
    if (!matches.length) make(this.list, "li", "ce-nobody").textContent = "No such name";
    this.#offered = text;
    this.#open(text.trim() !== "" && this.input.matches(":focus"));
    this.#activate(0);
    if (this.#choosesFirst && matches.length) this.#take(matches[0]);
    this.#choosesFirst = false;
  }

  destroy() {
    clearTimeout(this.#typing);
  }

  #open(isOpen) {
    this.list.hidden = !isOpen;
    this.input.setAttribute("aria-expanded", isOpen);
  }

  #activate(position) {
    this.#active = Math.min(Math.max(position, 0), Math.max(this.#matches.length - 1, 0));
    this.#matches.forEach((_, i) => this.list.children[i].setAttribute("aria-selected", i === this.#active));
  }

  #take(match) {
    this.input.value = match.name;
    this.#offered = null;
    this.choose(match);
  }
}
