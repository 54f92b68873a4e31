-- The marks' tables in profile format 3.

-- A mark belongs to no run. It has one row here for each path that its file has had.
CREATE TABLE placed_marks (
    key INTEGER PRIMARY KEY,
    mark_id INTEGER NOT NULL,   -- the same in all rows of one mark
    identity BLOB NOT NULL,     -- the whole path, with forward slashes and `!/` after each archive
    nesting INTEGER,            -- bit n: the ancestor n + 1 levels up is an archive. Null if not known
    first_run INTEGER NOT NULL, -- the runs in which the mark is at this path
    last_run INTEGER,           -- null for its present path
    followed INTEGER NOT NULL,  -- the latest run in which its file has been looked for
    is_lost INTEGER NOT NULL,   -- its file was not found there
    changed INTEGER NOT NULL,
    mark TEXT NOT NULL          -- JSON
);

-- One row. Marks that do not add up to it are damaged. Null until a mark is first saved.
CREATE TABLE marks_checksum (checksum INTEGER);
INSERT INTO marks_checksum VALUES (NULL);

-- Checksums that a run did not ask for, and that were computed so that marks can follow content.
CREATE TABLE computed_checksums (
    resource INTEGER NOT NULL,
    checksum BLOB NOT NULL,     -- its length tells its algorithm
    size INTEGER NOT NULL,      -- the row's, since a resumed run can give the row another file
    modified INTEGER,
    PRIMARY KEY (resource, checksum)
) WITHOUT ROWID;

-- What is in each restricted mailbox, message or archive that its run left closed.
CREATE TABLE closed_members (
    resource INTEGER PRIMARY KEY,
    members TEXT NOT NULL,      -- JSON: each one's path, size and checksum
    size INTEGER NOT NULL,      -- as above
    modified INTEGER
);
