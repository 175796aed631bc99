// Starts `grammardsl lsp`, which does all the work.
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  // The server ignores a list that is part of no grammar.
  const documentSelector = [
    { scheme: "file", language: "grammardsl" },
    { scheme: "file", pattern: "**/{grammar.toml,*.txt,*.tsv}" },
  ];
  const server = { command: "grammardsl", args: ["lsp"] };
  client = new LanguageClient("grammardsl", server, { documentSelector });
  return client.start();
};

exports.deactivate = () => client?.stop();
