//! The merged content of a run's signature files, with each file's private IDs resolved.

mod shared_puids;

use std::cmp::Reverse;
use std::sync::Arc;

use foldhash::HashMap;

use super::{
    BinaryFile, ContainerFile, ContainerSignature, ContainerType, Content, Format, Puid, Signature,
    SignatureFile,
};
use crate::error::Result;

/// A format's place in [`Registry::formats`].
pub(crate) type FormatIndex = usize;

#[derive(Debug, Clone, Default)]
pub(crate) struct Registry {
    pub formats: Vec<Definition>,
    pub containers: Vec<ContainerSignature>,
    /// The binary results that make a file worth opening as a container.
    pub triggers: Vec<(Puid, ContainerType)>,
    /// What was skipped in the files or is in doubt, each with its file's name.
    pub warnings: Vec<String>,
    /// Several formats have one PUID only if it is not PRONOM's.
    by_puid: HashMap<Puid, Vec<FormatIndex>>,
    /// The first binary file's format IDs, by which an extension may name an official format.
    /// Empty until that file is added.
    official_ids: HashMap<String, FormatIndex>,
}

/// Everything that the signature files say about one format.
#[derive(Debug, Clone, Default)]
pub(crate) struct Definition {
    pub format: Arc<Format>,
    /// The `FileFormat` ID in the file that first defines it.
    pub id: String,
    pub extensions: Vec<String>,
    pub signatures: Vec<Arc<Signature>>,
    /// Its container signatures, by their places in [`Registry::containers`].
    pub containers: Vec<usize>,
    /// The formats that this one has priority over.
    pub outranks: Vec<FormatIndex>,
    /// Whether the binary file refers to any signature, even one that was skipped.
    pub lists_signatures: bool,
    /// Whether a binary file after the first defines it or adds to it.
    pub is_extended: bool,
    /// The name of the file that first defines it.
    file: String,
    /// Whether that is the first file of its kind, and so not an extension.
    is_in_base: bool,
}

impl Definition {
    /// `text` is folded. An extension must match in full, and anything else in part.
    fn matches_search(&self, text: &str) -> bool {
        let format = &self.format;
        let description = format!("{} {} {}", format.puid, format.title(), format.mime_type);
        let as_extension = text.trim_start_matches('.');
        crate::text::folded(&description).contains(text)
            || self.extensions.iter().any(|extension| extension == as_extension)
    }
}

impl Registry {
    /// Merges files of either kind, in order.
    pub fn load(files: &[SignatureFile]) -> Result<Self> {
        let mut registry = Self::default();
        let mut container_files = Vec::new();
        for (file, content) in files.iter().zip(parse_in_parallel(files)) {
            let content = content?;
            for warning in content.warnings() {
                registry.warnings.push(format!("{}: {warning}", file.name));
            }
            match content {
                Content::Binary(binary) => registry.add_binary(binary, &file.name),
                Content::Container(containers) => container_files.push((containers, &file.name)),
            }
        }
        // A format keeps its first description, and a binary file's is the fuller one. So the
        // container files are added last.
        if let Some((_base, extensions)) = container_files.split_first_mut() {
            // A file that plainly belongs to a format must claim it before one that only might.
            extensions.sort_by_key(|(file, name)| Reverse(registry.strongest_claim(file, name)));
        }
        for (file, name) in container_files {
            registry.add_containers(file, name);
        }
        registry.warnings.extend(registry.shared_puid_warnings());
        Ok(registry)
    }

    /// The first format with this PUID.
    pub fn index_of(&self, puid: &Puid) -> Option<FormatIndex> {
        self.indexes_of(puid).first().copied()
    }

    fn indexes_of(&self, puid: &Puid) -> &[FormatIndex] {
        self.by_puid.get(puid).map_or(&[], Vec::as_slice)
    }

    /// Of the formats with this one's PUID, the one with its description, or else the first.
    pub fn definition_of(&self, format: &Format) -> Option<&Definition> {
        let mut sharers = self.indexes_of(&format.puid).iter().map(|&index| &self.formats[index]);
        let first = sharers.clone().next();
        sharers.find(|definition| *definition.format == *format).or(first)
    }

    /// The container signatures that identify a format.
    pub fn containers_of(&self, format: &Definition) -> impl Iterator<Item = &ContainerSignature> {
        format.containers.iter().map(|&index| &self.containers[index])
    }

    /// The formats with this PUID or, failing that, those with the text in their PUID, name, MIME
    /// type or extensions, in order of PUID.
    pub fn search(&self, text: &str) -> Vec<FormatIndex> {
        let text = crate::text::folded(text.trim());
        let exact = self.indexes_of(&Puid::new(&text));
        if !exact.is_empty() {
            return exact.to_vec();
        }
        let mut found = Vec::new();
        for (index, definition) in self.formats.iter().enumerate() {
            if definition.matches_search(&text) {
                found.push(index);
            }
        }
        found.sort_by_key(|&index| self.formats[index].format.puid.natural_order());
        found
    }

    /// A format that is already known keeps its description, and gains the new file's
    /// extensions, signatures and priorities.
    pub fn add_binary(&mut self, file: BinaryFile, file_name: &str) {
        let is_extension = !self.official_ids.is_empty();
        let signatures_by_id: HashMap<String, Arc<Signature>> = file
            .signatures
            .into_iter()
            .map(|signature| (signature.id.clone(), Arc::new(signature)))
            .collect();

        let mut own_ids = HashMap::default();
        // A priority may name a format that comes later in the file, so these are resolved last.
        let mut priorities = Vec::new();
        for entry in file.formats {
            let index = match self.same_format_as(&entry.format) {
                Some(index) => {
                    self.warn_of_merge(index, &entry.format, file_name);
                    index
                }
                None => self.add_format(entry.format, &entry.id, file_name, !is_extension),
            };
            let definition = &mut self.formats[index];
            definition.is_extended |= is_extension;
            definition.lists_signatures |= !entry.signature_ids.is_empty();
            definition.extensions.extend(entry.extensions);
            for id in &entry.signature_ids {
                if let Some(signature) = signatures_by_id.get(id) {
                    definition.signatures.push(Arc::clone(signature));
                }
            }
            for (outranked_id, outranked_puid) in entry.outranks {
                priorities.push((index, outranked_id, outranked_puid));
            }
            own_ids.insert(entry.id, index);
        }

        for (index, outranked_id, outranked_puid) in priorities {
            let outranked = match outranked_puid {
                Some(puid) => {
                    let sharers = self.indexes_of(&puid);
                    let own = own_ids.get(&outranked_id).filter(|own| sharers.contains(own));
                    own.or(sharers.first())
                }
                None => own_ids.get(&outranked_id).or_else(|| self.official_ids.get(&outranked_id)),
            };
            // A format that outranked itself would be dropped from its own results.
            if let Some(&outranked) = outranked
                && outranked != index
            {
                self.formats[index].outranks.push(outranked);
            }
        }
        if !is_extension {
            self.official_ids = own_ids;
        }
    }

    pub fn add_containers(&mut self, file: ContainerFile, file_name: &str) {
        let is_base = self.containers.is_empty();
        // Within one file, a PUID always means the same format.
        let mut own_formats: HashMap<Puid, FormatIndex> = HashMap::default();
        for signature in file.signatures {
            for puid in &signature.puids {
                let index = *own_formats.entry(puid.clone()).or_insert_with(|| {
                    let format = described_by(&signature, puid);
                    // A container file may be newer than the binary file, and name formats that
                    // it lacks.
                    match self.owner_of_container_signature(&format, file_name, is_base) {
                        Some((_, owner)) => owner,
                        None => self.add_format(format, "", file_name, is_base),
                    }
                });
                let definition = &mut self.formats[index];
                if !definition.containers.contains(&self.containers.len()) {
                    definition.containers.push(self.containers.len());
                }
            }
            self.containers.push(signature);
        }
        self.triggers.extend(file.triggers);
    }

    fn add_format(
        &mut self,
        format: Format,
        id: &str,
        file: &str,
        is_in_base: bool,
    ) -> FormatIndex {
        let index = self.formats.len();
        self.by_puid.entry(format.puid.clone()).or_default().push(index);
        self.formats.push(Definition {
            format: Arc::new(format),
            id: id.to_owned(),
            file: file.to_owned(),
            is_in_base,
            ..Definition::default()
        });
        index
    }

    /// An extension may have meant a format of its own, and not the one that it adds to.
    fn warn_of_merge(&mut self, index: FormatIndex, format: &Format, file_name: &str) {
        let known = &self.formats[index];
        let Format { puid, name, .. } = &*known.format;
        let warning = if !format.name.is_empty() && format.name != *name {
            format!("{puid} is \"{name}\", so what matches \"{}\" is given that name", format.name)
        } else if !known.is_pronoms() && known.file != file_name {
            format!("{puid} is \"{name}\" in {} too, so the two count as one format", known.file)
        } else {
            return;
        };
        self.warnings.push(format!("{file_name}: {}", crate::text::printable(&warning)));
    }
}

/// All that a container signature says of its format.
fn described_by(signature: &ContainerSignature, puid: &Puid) -> Format {
    Format { puid: puid.clone(), name: signature.description.clone(), ..Format::default() }
}

/// One result for each file, in order. The first file is by far the largest, so one more thread
/// is enough to parse all the others meanwhile.
fn parse_in_parallel(files: &[SignatureFile]) -> Vec<Result<Content>> {
    let Some((first, others)) = files.split_first() else { return Vec::new() };
    std::thread::scope(|scope| {
        let thread = scope.spawn(|| others.iter().map(SignatureFile::parse).collect::<Vec<_>>());
        let mut contents = vec![first.parse()];
        match thread.join() {
            Ok(other_contents) => contents.extend(other_contents),
            Err(panic) => std::panic::resume_unwind(panic),
        }
        contents
    })
}
