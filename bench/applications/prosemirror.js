import { schema } from "prosemirror-schema-basic";
import { EditorState } from "prosemirror-state";
import { EditorView } from "prosemirror-view";

const view = new EditorView(document.body, { state: EditorState.create({ schema }) });
view.dispatch(view.state.tr.insertText("Dear reader"));
view.dispatch(view.state.tr.addMark(1, 5, schema.marks.strong.create()).split(6));
console.log(view.dom.innerHTML, JSON.stringify(view.state.doc));
