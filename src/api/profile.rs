//! Opens a profile, and queries and exports its latest run.

use std::fmt;
use std::path::Path;

use super::{Resource, Rows};
use crate::analysis::Selection;
use crate::error::Error;
use crate::export::{Export, ExportFormat};
use crate::profile;
use crate::profile::filter::Filter;

/// A saved profile. Queries and exports cover its latest run.
///
/// ```
/// use stocktake::{ExportFormat, HashAlgorithm, Profile, ScanOptions, Signatures};
/// # let scratch = tempfile::tempdir()?;
/// # let folder = scratch.path().join("accession");
/// # let path = scratch.path().join("accession.stocktake");
/// # std::fs::create_dir(&folder)?;
/// # std::fs::write(folder.join("minutes.pdf"), "%PDF-1.4 ... %%EOF")?;
///
/// let options = ScanOptions::default().hash(HashAlgorithm::Sha256);
/// let profile = Profile::scan(&path, &[&folder], &Signatures::bundled()?, &options)?;
///
/// let pdfs = profile.query(&["puid any fmt/18"])?;
/// assert_eq!(pdfs[0].name, "minutes.pdf");
///
/// profile.export(scratch.path().join("accession.csv"), ExportFormat::Csv, &[])?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Profile(profile::Profile);

impl Profile {
    /// Opens a profile to read it.
    ///
    /// # Errors
    ///
    /// [`NotFound`](crate::ErrorKind::NotFound) if there is no such file,
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if it is damaged or is not a profile, and
    /// [`NewerVersion`](crate::ErrorKind::NewerVersion) if it needs a later release.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        profile::Profile::open(path.as_ref()).map(Self)
    }

    /// The rows that pass all of `filters`, which are written as for the command line's
    /// `--filter`. Parents come before their children.
    ///
    /// For a large profile, [`Profile::rows`] needs less memory.
    pub fn query(&self, filters: &[&str]) -> Result<Vec<Resource>, Error> {
        let selection = self.select(filters)?;
        let _transaction = self.0.read_transaction()?;
        selection.nodes().map(|node| Resource::read(&self.0, node)).collect()
    }

    /// The same rows as [`Profile::query`], read as they are asked for. Only a compact index of
    /// the run is held in memory.
    ///
    /// The rows are chosen by this call. The iterator does not lock the profile, so if another
    /// program resumes the run meanwhile, a row may show later details, or be an error.
    ///
    /// ```
    /// # use stocktake::{Profile, ScanOptions, Signatures};
    /// # let scratch = tempfile::tempdir()?;
    /// # let folder = scratch.path().join("accession");
    /// # let path = scratch.path().join("accession.stocktake");
    /// # std::fs::create_dir(&folder)?;
    /// # std::fs::write(folder.join("minutes.pdf"), "%PDF-1.4 ... %%EOF")?;
    /// # let signatures = Signatures::bundled()?;
    /// # let options = ScanOptions::default();
    /// let profile = Profile::scan(&path, &[&folder], &signatures, &options)?;
    /// let mut bytes = 0;
    /// for row in profile.rows(&["puid any fmt/18"])? {
    ///     bytes += row?.size.unwrap_or(0);
    /// }
    /// assert_eq!(bytes, 18);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn rows(&self, filters: &[&str]) -> Result<Rows<'_>, Error> {
        Ok(Rows::new(self.select(filters)?))
    }

    /// Whether the latest run holds everything that it was meant to.
    ///
    /// ```
    /// # use stocktake::{Profile, ScanOptions, Signatures};
    /// # let scratch = tempfile::tempdir()?;
    /// # let folder = scratch.path().join("accession");
    /// # let path = scratch.path().join("accession.stocktake");
    /// # std::fs::create_dir(&folder)?;
    /// # std::fs::write(folder.join("minutes.pdf"), "%PDF-1.4 ... %%EOF")?;
    /// # let signatures = Signatures::bundled()?;
    /// # let options = ScanOptions::default();
    /// let missing = scratch.path().join("not mounted");
    /// let profile = Profile::scan(&path, &[&folder, &missing], &signatures, &options)?;
    /// let completeness = profile.completeness()?;
    /// assert!(!completeness.is_complete());
    /// assert_eq!(completeness.incomplete_rows(), 1);
    /// println!("{completeness}");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn completeness(&self) -> Result<Completeness, Error> {
        let run = self.0.run(None)?;
        let catalog = self.0.catalog(run.id, None)?;
        Ok(Completeness(profile::Completeness::of(&run, &catalog)))
    }

    /// Writes the rows that pass all of `filters` to a file, whole or not at all.
    pub fn export(
        &self,
        path: impl AsRef<Path>,
        format: ExportFormat,
        filters: &[&str],
    ) -> Result<(), Error> {
        profile::check_output(path.as_ref(), &self.0)?;
        let selection = self.select(filters)?;
        Export { format, ..Export::default() }.write_file(&[selection], path.as_ref())?;
        Ok(())
    }

    fn select(&self, filters: &[&str]) -> Result<Selection<'_>, Error> {
        Selection::read(&self.0, None, &Filter::parse(filters, false)?)
    }
}

impl fmt::Debug for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Profile").field(&self.0.path()).finish()
    }
}

/// Whether a run holds everything. It displays as a sentence for a person, whose wording may
/// change.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Completeness(profile::Completeness);

impl Completeness {
    /// Whether the run reached its end, and every row is [complete](Resource::is_complete).
    pub fn is_complete(&self) -> bool {
        self.0.is_complete()
    }

    /// How many rows are not complete. A run that was stopped is incomplete even if this is 0.
    pub fn incomplete_rows(&self) -> u64 {
        self.0.rows_with_gaps()
    }
}

impl fmt::Display for Completeness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.sentence())
    }
}
