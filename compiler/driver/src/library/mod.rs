//! The standard library in the form in which it is embedded: checked and lowered, and decoded piece by piece, so that
//! a run pays only for the modules and functions that it uses.

mod build;
mod table;

pub use build::{Built, build};

use curry_check::{Interface, Interfaces};
use curry_core::{DataType, Definitions, Function};
use curry_source::{FileId, Files, SourceFile, Symbol};
use table::{Decoded, Table};

pub struct Library {
    interfaces: Decoded<Interface>,
    functions: Decoded<Function>,
    /// By their constructors.
    types: Decoded<DataType>,
    /// The modules that export each name.
    exporters: Decoded<Vec<Symbol>>,
    /// By their paths, in the order of their numbers.
    files: Table<'static>,
}

impl Library {
    /// Opens what [`build`] has made.
    pub fn open(bytes: &'static [u8]) -> Library {
        let parts = Table::open(bytes);
        let part = |name| parts.get(name).unwrap_or(Table::EMPTY);
        Library {
            interfaces: Decoded::open(part("interfaces")),
            functions: Decoded::open(part("functions")),
            types: Decoded::open(part("types")),
            exporters: Decoded::open(part("exporters")),
            files: Table::open(part("files")),
        }
    }

    pub fn modules(&self) -> impl Iterator<Item = &'static str> {
        let table = self.interfaces.table;
        (0..table.count()).map(move |index| table.key(index))
    }

    pub fn has(&self, module: &str) -> bool {
        self.interfaces.table.position(module).is_some()
    }

    /// The library's own modules are compiled against one that is still empty.
    pub(crate) fn is_being_built(&self) -> bool {
        self.files.count() == 0
    }

    pub fn file_count(&self) -> u32 {
        self.files.count() as u32
    }

    pub fn file_of(&self, module: &str) -> Option<FileId> {
        Some(FileId(self.files.position(&format!("{}.curry", module.replace('.', "/")))? as u32))
    }
}

impl Files for Library {
    fn file(&self, id: FileId) -> Option<SourceFile<'_>> {
        let index = (id.0 < self.file_count()).then_some(id.0 as usize)?;
        Some(SourceFile { path: self.files.key(index), text: std::str::from_utf8(self.files.value(index)).ok()? })
    }
}

impl Interfaces for Library {
    fn interface(&self, module: Symbol) -> Option<&Interface> {
        self.interfaces.get(&module)
    }

    fn exporters(&self, name: Symbol) -> Vec<Symbol> {
        self.exporters.get(&name).cloned().unwrap_or_default()
    }
}

impl Definitions for Library {
    fn function(&self, name: Symbol) -> Option<&Function> {
        self.functions.get(&name)
    }

    fn data_type(&self, constructor: Symbol) -> Option<&DataType> {
        self.types.get(&constructor)
    }
}
