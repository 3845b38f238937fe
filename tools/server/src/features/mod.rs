//! The answers to requests, a module for each feature.

pub mod completion;
mod context;
pub mod diagnostics;
pub mod fixes;
pub mod formatting;
pub mod highlighting;
pub mod hover;
mod imports;
pub mod inlay;
pub mod navigation;
pub mod rename;
mod rename_module;
pub mod signature;
pub mod symbols;

use curry_check::{Interfaces, Name, Namespace, Shape, ValueKind};
use serde_json::{Value, json};

pub fn capabilities() -> Value {
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": { "openClose": true, "change": 2, "save": { "includeText": false } },
        "hoverProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "renameProvider": { "prepareProvider": true },
        "completionProvider": { "triggerCharacters": ["."], "resolveProvider": true },
        "signatureHelpProvider": { "triggerCharacters": [" ", "("] },
        "documentSymbolProvider": true,
        "workspaceSymbolProvider": true,
        "semanticTokensProvider": {
            "legend": { "tokenTypes": highlighting::TYPES, "tokenModifiers": highlighting::MODIFIERS },
            "full": true,
            "range": true,
        },
        "inlayHintProvider": true,
        "documentFormattingProvider": true,
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
    })
}

/// What a top-level name stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    Function,
    Constructor,
    Field,
    Method,
    Type,
    Class,
}

impl Sort {
    fn of(name: Name, namespace: Namespace, interfaces: &dyn Interfaces) -> Option<Sort> {
        Some(match namespace {
            Namespace::Type if matches!(interfaces.type_definition(name)?.shape, Shape::Class(_)) => Sort::Class,
            Namespace::Type => Sort::Type,
            Namespace::Value => match interfaces.value(name)?.kind {
                ValueKind::Function => Sort::Function,
                ValueKind::Constructor { .. } => Sort::Constructor,
                ValueKind::Label { .. } => Sort::Field,
                ValueKind::Method { .. } => Sort::Method,
            },
        })
    }
}

fn markdown(text: String) -> Value {
    json!({ "kind": "markdown", "value": text })
}
