// The report stands in the page itself, because a browser cannot print a frame over several sheets of paper.
// A shadow root keeps its style apart. The server has escaped its text, and the page's security policy runs no script
// or event handler that is written into markup.

class ReportView extends HTMLElement {
  #html = "";
  #root = this.attachShadow({ mode: "open" });

  get report() {
    return this.#html;
  }

  set report(html) {
    this.#html = html;
    const { head, body } = new DOMParser().parseFromString(html, "text/html");
    const styles = [...head.querySelectorAll("style")];
    this.#root.replaceChildren(...styles, body);
    // The margins and the footer of the paper count only in the document's own style.
    const paper = new CSSStyleSheet();
    paper.replaceSync(styles.map((style) => style.textContent).join("\n"));
    for (let i = paper.cssRules.length - 1; i >= 0; i--) {
      if (!(paper.cssRules[i] instanceof CSSPageRule)) paper.deleteRule(i);
    }
    document.adoptedStyleSheets = [paper];
  }

  disconnectedCallback() {
    document.adoptedStyleSheets = [];
  }
}

customElements.define("report-view", ReportView);
