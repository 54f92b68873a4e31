-- The marks of profile format 2, with the columns of `placed_marks`. Only a mark's time tells which
-- run it was made in, and whether it is later than another.
SELECT number, number, identity, NULL, 0, NULL, run, 0, changed,
    json_object(
        'decision', decision,
        'note', coalesce(note, ''),
        'tags', json((SELECT json_group_array(tag) FROM tags WHERE tags.identity = old.identity)),
        'decided', json(iif(decision NOT NULL, moment, NULL)),
        'restricted', json(iif(decision = 'restrict', moment, NULL)))
FROM (
    SELECT *, json_object('order', changed, 'run', run) AS moment
    FROM (
        SELECT *, row_number() OVER (ORDER BY identity) AS number,
            (SELECT coalesce(max(id), 1) FROM runs WHERE started < changed) AS run
        FROM marks
    )
) AS old;
