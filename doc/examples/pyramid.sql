-- The README's picture: psql -At -f doc/examples/pyramid.sql -o doc/pyramid.svg

SELECT popproj.pyramid_svg(
    $$SELECT * FROM popproj.project('bhutan.census', 'bhutan.assumptions',
                                    fertility => 'bhutan.asfr', mortality => 'bhutan.life_tables')$$,
    '{"age_width": 5, "title": "Bhutan''s population by age and sex", "subtitle": "2017 census and 2047 projection"}');
