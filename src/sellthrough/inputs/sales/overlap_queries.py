"""The steps of overlaps.py. `{lines}` are the rows of all the files, each with its `part` and its `place`."""

LEAST_AGREEMENT = 0.9  # the share of an earlier file's figures that a later export of the same sales repeats
_KEY = "product_id, place, week"

# From the oldest export to the newest.
FILES = """
    with days as (
        select part, week, sum(units_sold) as units, count(*) as count_rows, count(location_id) as count_located
        from ({lines}) where units_sold is not null and week is not null group by all
    )
    select part, min(week), max(week), count(distinct dayofweek(week)), sum(count_located) > 0
    from days group by part order by max(week), max_by(round(units, 6), week), sum(count_rows), part"""

# Each file's figures, on the days that another file spans too.
SHARED = f"""
    with lines as not materialized ({{lines}}),
    days as (
        select part, place, week from lines group by all
    ),
    contested as (
        select distinct days.part, days.place, days.week
        from days
        join (select part, place, min(week) as first_day, max(week) as last_day from days group by all) as others
            on days.place = others.place and days.week between others.first_day and others.last_day
        where days.part != others.part
    )
    select
        part, {_KEY}, min(source_row) as source_row, round(sum(units_sold), 6) as units,
        round(sum(units_sold * selling_price), 2) as takings, count(line_mark) = count(*) as is_marked
    from lines semi join contested using (part, place, week)
    where product_id is not null
    group by all"""

# An export may stop, or start, part of the way through a day or a week.
PAIRS = f"""
    with meetings as (
        select distinct old_file.part as earlier, new_file.part as later, place
        from sales_shared as old join sales_shared as new using ({_KEY})
        join sales_files as old_file on old.part = old_file.part
        join sales_files as new_file on new.part = new_file.part and new_file.age > old_file.age
        where old.units is not null and new.units is not null
    ),
    compared as (
        select
            earlier, later, old.source_row, old.product_id, old.week,
            old_file.last_day = new_file.last_day as is_tied,
            old_file.last_day = greatest(old_file.first_day, new_file.first_day) as is_one_day,
            old_file.layout = new_file.layout and old.is_marked and coalesce(new.is_marked, true) as is_marked,
            case
                when old.week = old_file.last_day then coalesce(new.units, 0) > old.units
                when old.week = new_file.first_day then coalesce(new.units, 0) < old.units
                else false
            end as is_cut_short,
            coalesce(new.units, 0) = old.units as has_same_units,
            has_same_units and coalesce(abs(new.takings - old.takings) < 0.02, true) as is_same,
            not is_same and (is_one_day or not is_cut_short) as differs
        from meetings
        join sales_files as old_file on earlier = old_file.part
        join sales_files as new_file on later = new_file.part
        join sales_shared as old on earlier = old.part and meetings.place = old.place
        left join sales_shared as new
            on later = new.part and old.product_id = new.product_id and old.place = new.place and old.week = new.week
        where
            old.week between new_file.first_day and new_file.last_day
            and old.units is not null and (old.units != 0 or new.units != 0)
    ),
    counted as (
        select
            earlier, later, bool_and(is_marked) as is_marked, bool_and(is_one_day) as is_one_day,
            count(*) filter (differs) as differing, min((source_row, product_id, week)) filter (differs) as example,
            avg(cast(has_same_units or is_cut_short as integer)) >= {LEAST_AGREEMENT} as is_alike,
            -- Of two files that end together and differ, nothing tells which is the correction.
            is_alike and not bool_or(is_tied and not is_same and not is_cut_short) as is_repeat
        from compared group by earlier, later
    )
    select
        earlier, later, list(place) as places, any_value(differing) as differing, any_value(example) as example,
        any_value(coalesce(is_repeat, true)) as is_repeat,
        any_value(coalesce(is_marked and (is_one_day or not is_alike), false)) as is_by_line
    from meetings left join counted using (earlier, later) group by earlier, later"""

# The later file stands for a whole day, unless it starts within that day and the earlier has more of it.
REPEATS = f"""
    with lines as not materialized ({{lines}}),
    days as (
        select part, place, week, sum(units) as units from sales_shared where units is not null group by all
    ),
    outdone as (
        select
            case when old.week = new_file.first_day and old.units > new.units then later else earlier end as part,
            old.place, old.week
        from sales_pairs
        join sales_files as new_file on later = new_file.part
        join days as old on earlier = old.part and list_contains(places, old.place)
        join days as new on later = new.part and old.place = new.place and old.week = new.week
        where not is_by_line
    ),
    shared as (
        from lines semi join sales_shared using (part, {_KEY}) join sales_files using (part)
    )
    select source_row from lines semi join outdone using (part, place, week)
    union
    select old.source_row
    from shared as old join shared as new using ({_KEY}, line_mark)
    join sales_pairs on old.part = earlier and new.part = later and is_by_line
    union
    -- What was known in advance of a day gives way to what a later file says of it.
    select old.source_row
    from shared as old join shared as new using ({_KEY})
    where old.units_sold is null and old.age < new.age"""
