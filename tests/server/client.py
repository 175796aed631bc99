"""A plain client of the protocol, over the standard input and output of a real server."""

import json
import queue
import subprocess
import sys
import threading
from itertools import count

COMMAND = [sys.executable, "-m", "grammardsl_tui", "lsp"]
PATIENCE = 60
CAPABILITIES = {
    "textDocument": {"hover": {"contentFormat": ["markdown"]}},
    "workspace": {"inlayHint": {"refreshSupport": True}},
}


class Client:
    def __init__(self, capabilities=CAPABILITIES, command=(*COMMAND, "--stdio")):
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(command, stdin=pipe, stdout=pipe)
        self.problems, self.heard, self.texts = {}, [], {}
        self._answers, self._inbox, self._numbers = {}, queue.Queue(), count(1)
        threading.Thread(target=self._read, daemon=True).start()
        opening = self.ask("initialize", processId=None, rootUri=None, capabilities=capabilities)
        self.offers = opening["capabilities"]
        self.tell("initialized")

    def _read(self):
        """Anything that is not a framed message ends the reading, and so fails the test."""
        try:
            with self.process.stdout as stream:
                while (header := stream.readline()).startswith(b"Content-Length: "):
                    while stream.readline().strip():
                        pass
                    self._inbox.put(json.loads(stream.read(int(header.split()[1]))))
        finally:
            self._inbox.put(None)

    def _write(self, **message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def until(self, done):
        while not (outcome := done()):
            message = self._inbox.get(timeout=PATIENCE)
            assert message, "the server ended, or wrote something that is not protocol"
            if "method" not in message:
                self._answers[message["id"]] = message
                continue
            self.heard.append(message)
            if "id" in message:
                self._write(id=message["id"], result=None)
            elif message["method"] == "textDocument/publishDiagnostics":
                self.problems[message["params"]["uri"]] = message["params"]["diagnostics"]
        return outcome

    def tell(self, method, **params):
        self._write(method=method, params=params)

    def send(self, method, **params):
        self._write(id=(number := next(self._numbers)), method=method, params=params or None)
        return number

    def reply(self, number):
        return self.until(lambda: self._answers.get(number))

    def ask(self, method, **params):
        return self.reply(self.send(method, **params))["result"]

    def about(self, method, path, row=None, column=0, **params):
        if row is not None:
            params["position"] = {"line": row, "character": column}
        return self.ask(f"textDocument/{method}", textDocument={"uri": path.as_uri()}, **params)

    def type(self, path, text=None):
        """Open the file, or change it, without saving."""
        text = path.read_bytes().decode() if text is None else text
        item = {"uri": path.as_uri(), "version": next(self._numbers)}
        if path in self.texts:
            self.tell("textDocument/didChange", textDocument=item, contentChanges=[{"text": text}])
        else:
            item |= {"languageId": "grammardsl", "text": text}
            self.tell("textDocument/didOpen", textDocument=item)
        self.texts[path] = text

    def close(self, path):
        del self.texts[path]
        self.tell("textDocument/didClose", textDocument={"uri": path.as_uri()})

    def problem(self, path, words):
        def found():
            return next(
                (p for p in self.problems.get(path.as_uri(), ()) if words in p["message"]), None
            )

        return self.until(found)

    def hints(self, path):
        hints = self.about("inlayHint", path, range=span(0, 0, 0, 999))
        return {hint["position"]["line"]: hint["label"].removeprefix("◂ ") for hint in hints}

    def actions(self, path, row, **context):
        context = {"diagnostics": [], **context}
        return self.about("codeAction", path, range=span(row, 0, 0), context=context)

    def end(self):
        self.ask("shutdown")
        self._write(method="exit")
        self.process.stdin.close()
        return self.process.wait(PATIENCE)


def span(row, start, end, last_row=None):
    return {
        "start": {"line": row, "character": start},
        "end": {"line": row if last_row is None else last_row, "character": end},
    }


def edited(text, edits):
    """The text after the edits, whose columns count UTF-16 units."""
    data = text.encode("utf-16-le")
    lines = [line.encode("utf-16-le") for line in text.splitlines(keepends=True)]

    def offset(at):
        return sum(map(len, lines[: at["line"]])) + 2 * at["character"]

    for edit in sorted(edits, key=lambda each: -offset(each["range"]["start"])):
        start, end = offset(edit["range"]["start"]), offset(edit["range"]["end"])
        data = data[:start] + edit["newText"].encode("utf-16-le") + data[end:]
    return data.decode("utf-16-le")
