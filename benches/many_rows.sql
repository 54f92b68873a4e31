-- Replaces the rows of a profile's first run with @tops * 100,101 made-up ones, for the sqlite3 program.
-- @root is the path of the folder that was scanned.
-- Each top folder has 100 folders of 50 folders of 19 files. A file takes its result, findings, evidence,
-- properties and extension from one of the scanned files. One in five has the content of another row. Dates and
-- titles are made to differ. One top folder in ten is excluded, and one file in a thousand has a tag.
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
PRAGMA cache_size = -200000;
BEGIN;
CREATE TEMP TABLE models AS
    SELECT id AS model, identification, findings, first_bytes, notes, evidence, replace(name, rtrim(name, replace(name, '.', '')), '') AS extension
    FROM resources WHERE kind = 0 AND size > 0 AND name LIKE '%.%' ORDER BY name, size;
CREATE TEMP TABLE words AS
    SELECT value AS word FROM json_each('["IMG_", "Minutes ", "scan-", "Letter to the board ", "DSC", "report_final_", "Page ", "Café "]');
CREATE TEMP TABLE model_properties AS SELECT * FROM properties;
CREATE INDEX temp.by_model ON model_properties (resource);
DELETE FROM properties;
DELETE FROM resources WHERE parent IS NOT NULL;
CREATE TEMP TABLE wanted AS SELECT @tops * 100101 - 1 AS last;
CREATE TEMP VIEW shaped AS
WITH places AS (
    SELECT value AS n, (1 << 32) + 2 + value AS id, value % 100101 AS in_top, (value % 100101 - 1) % 1001 AS in_middle,
        ((value % 100101 - 1) % 1001 - 1) % 20 AS in_bottom, iif(value % 5 = 0, value / 7, value) AS content
    FROM wanted, generate_series(0, wanted.last)
)
SELECT *, in_bottom > 0 AS is_file, content * 2654435761 % 4294967291 AS noise FROM places;
INSERT INTO resources (id, parent, name, kind, status, size, modified, identification, findings, first_bytes, sha256, notes, evidence)
SELECT id,
    CASE WHEN in_top = 0 THEN (1 << 32) + 1 WHEN in_middle = 0 THEN id - in_top WHEN in_bottom = 0 THEN id - in_middle ELSE id - in_bottom END,
    iif(is_file, word || (n * 7919 % 10000019) || '.' || extension, 'Box ' || n),
    NOT is_file, 0,
    iif(is_file, 1 + (noise >> (noise % 23)), NULL),
    700000000 + noise % 1000000000,
    iif(is_file, identification, NULL), iif(is_file, findings, 0), iif(is_file, first_bytes, NULL),
    iif(is_file, sha3(content, 256), NULL), iif(is_file, notes, NULL), iif(is_file, evidence, NULL)
FROM shaped
CROSS JOIN models ON models.rowid = 1 + noise % (SELECT count(*) FROM models)
CROSS JOIN words ON words.rowid = 1 + n / 20 % 8;
INSERT INTO properties
SELECT id, key,
    CASE key WHEN 'created' THEN strftime('%Y-%m-%dT%H:%M:%S', 600000000 + noise % 1000000000, 'unixepoch') WHEN 'title' THEN value || ' ' || content ELSE value END
FROM shaped
CROSS JOIN models ON models.rowid = 1 + noise % (SELECT count(*) FROM models)
CROSS JOIN model_properties ON resource = model
WHERE is_file;
INSERT INTO placed_marks
SELECT id, id, CAST(@root || '/' || name AS BLOB), 0, 0, NULL, 1, 0, 0, '{"decision":"exclude"}'
FROM resources WHERE parent = (1 << 32) + 1 AND id % 10 = 0;
INSERT INTO placed_marks
SELECT file.id, file.id, CAST(@root || '/' || top.name || '/' || middle.name || '/' || bottom.name || '/' || file.name AS BLOB),
    0, 0, NULL, 1, 0, 0, '{"tags":["personal"]}'
FROM generate_series(0, @tops * 100101 - 1, 997)
JOIN resources AS file ON file.id = (1 << 32) + 2 + value AND file.kind = 0
JOIN resources AS bottom ON bottom.id = file.parent
JOIN resources AS middle ON middle.id = bottom.parent
JOIN resources AS top ON top.id = middle.parent;
COMMIT;
