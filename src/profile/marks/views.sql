-- Each mark at its present path, for people who read a profile with SQL.
DROP TABLE marks;
CREATE VIEW marks AS
SELECT identity, mark ->> '$.decision' AS decision, nullif(mark ->> '$.note', '') AS note, changed
FROM placed_marks WHERE last_run IS NULL AND mark != '{}';

DROP TABLE tags;
CREATE VIEW tags AS
SELECT identity, tag.value AS tag
FROM placed_marks, json_each(mark, '$.tags') AS tag WHERE last_run IS NULL;
