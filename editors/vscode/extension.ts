// Starts `curry lsp`, and starts it again when asked to or when its path is changed.

import { commands, type ExtensionContext, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
  const files = workspace.createFileSystemWatcher("**/{*.curry,*.lcurry,package.json,curry.lock}");
  const restart = async (): Promise<void> => {
    await deactivate();
    const command = workspace.getConfiguration("curry").get("path", "curry");
    const documentSelector = ["curry", "literate-curry"].flatMap((language) =>
      ["file", "untitled"].map((scheme) => ({ language, scheme })),
    );
    client = new LanguageClient("curry", "Curry", { command, args: ["lsp"] }, { documentSelector, synchronize: { fileEvents: files } });
    await client.start().catch(() => {
      void window.showErrorMessage(`Cannot start "${command} lsp". Install Curry, or give its path in the setting curry.path.`);
    });
  };
  context.subscriptions.push(
    files,
    commands.registerCommand("curry.restart", restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("curry.path") && restart()),
  );
  await restart();
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) await client.dispose();
  client = undefined;
}
