{{ config(materialized='ephemeral') }}

with methods (method, other_inputs) as (
    values
    ('synthetic_cohort', ''),
    ('actuarial', ', or a `child_survival` table'),
    ('preceding_birth', ', a register of `deliveries`, or a `preceding_births` table'),
    ('preceding_birth_assisted', ', a register of `deliveries`, or a `preceding_births` table'),
    ('brass_trussell', null)
),

-- A status speaks of the estimate that the method is known for; each row has its own flag too.
estimates as (
    select
        *,
        case method
            when 'synthetic_cohort' then measure = 'under_five' and years_before_to = 5
            when 'brass_trussell'
                then family = 'west' and mother_age_from between 20 and 30 and not is_converted
            else measure = 'under_two'
        end as is_headline
    from {{ ref('child_mortality') }}
),

outcomes as (
    select
        dataset_id,
        dimension,
        category,
        method,
        count(probability) > 0 as has_run,
        max(source) as source,
        max(error_method) as error_method,
        min(note) filter (where is_headline and probability is null) as gap,
        min(fewest_at_risk) filter (where is_headline and is_small_sample) as too_few_at_risk,
        bool_or(note like '%the date assumes%') as lacks_interval
    from estimates
    group by dataset_id, dimension, category, method
),

expected as (
    select categories.dataset_id, categories.dimension, categories.category, methods.method
    from {{ ref('int_categories') }} as categories
    cross join methods

    -- Adds the child's sex, which only the synthetic cohort is split by.
    union

    select dataset_id, dimension, category, method
    from outcomes
),

reach as (
    select dataset_id, method, list(distinct dimension) as dimensions
    from outcomes
    where has_run
    group by dataset_id, method
),

refused as (
    select dataset_id, dimension, category, method, note as refusal
    from {{ ref('int_brass_mortality') }}
    where family is null
),

corrected as (
    select dataset_id, dimension, category, 'brass_trussell' as method, true as is_corrected
    from {{ ref('children_surviving') }}
    group by dataset_id, dimension, category
    having bool_or(is_corrected)
),

doubts as (
    select
        dataset_id,
        dimension,
        category,
        'birth_history' as source,
        sum(records) filter (where problem != 'alive_with_age_at_death')
        / sum(records) filter (where is_dead is distinct from false) as doubtful_share
    from {{ ref('micro_child_record_checks') }}
    where input = 'women'
    group by dataset_id, dimension, category
),

assessed as (
    select
        dataset_id,
        dimension,
        category,
        method,
        case
            when outcomes.has_run then null
            when refused.refusal is not null then refused.refusal
            when outcomes.gap is not null then outcomes.gap
            when list_contains(reach.dimensions, dimension)
                then 'This category has no children that the method can use.'
            when reach.dimensions is not null
                then 'The input that this method reads is not split by this dimension.'
            when method = 'brass_trussell' and datasets.is_mothers_only
                then
                    'A births file lacks the childless women, so it cannot give mean parities. '
                    || 'Supply the women''s file (DHS: the individual recode) as `women`.'
            when method = 'brass_trussell' and datasets.is_ever_married
                and not list_contains(datasets.input_columns, 'women.all_women_factor')
                then 'An ever-married sample needs all-women factors: map `all_women_factor`.'
            when method = 'brass_trussell'
                then
                    'Needs `children_ever_born` and `children_surviving` for women aged 15-49: map '
                    || 'them in `persons` or `women`, or supply a `children_surviving` table by '
                    || 'five-year age group.'
            when method like 'preceding_birth%' and list_contains(datasets.inputs, 'deliveries')
                then
                    'Needs deliveries in the five years up to the dataset''s `date`, with '
                    || '`previous_child_alive`'
                    || if(method like '%assisted', ' and `assisted_delivery`.', '.')
            when method like '%assisted' and list_contains(datasets.inputs, 'preceding_births')
                then 'Needs rows for `assisted` deliveries in the `preceding_births` table.'
            when not datasets.has_births
                then
                    'Needs birth histories (`births` with `birth_cmc`, `alive` and '
                    || '`age_at_death_months`)' || methods.other_inputs || '.'
            when not list_contains(datasets.input_columns, 'births.alive')
                then 'Needs to know which children are alive: map `alive` for `births`.'
            when not list_contains(datasets.input_columns, 'births.age_at_death_months')
                then
                    'Needs the age at which children died, and no child has one: map '
                    || '`age_at_death_months` for `births`, and check that the dead are listed.'
            when method like '%assisted'
                and not list_contains(datasets.input_columns, 'births.assisted_delivery')
                then 'Needs to know who attended deliveries: map `assisted_delivery` for `births`.'
            else 'No dated birth falls in the years that the method covers.'
        end as lack,
        nullif(concat_ws(
            ' ',
            outcomes.gap,
            case
                when outcomes.source = 'birth_history'
                    then short.shortfall || ' Estimates that need earlier births are biased.'
            end,
            'Rests on as few as ' || cast(floor(outcomes.too_few_at_risk + 1e-6) as bigint)
            || ' unweighted children at risk, fewer than {{ few_children() }}.',
            case
                when doubts.doubtful_share > 0.05
                    then
                        cast(round(100 * doubts.doubtful_share) as integer) || '% of the children '
                        || 'not reported alive lack a usable age at death or survival: '
                        || 'see quality.findings.'
            end
        ), '') as weakness,
        concat_ws(
            ' ',
            case outcomes.source
                when 'table' then 'From the given table, whose counts are taken as unweighted.'
                when 'register' then 'From the register, so only for mothers who deliver there.'
                when 'birth_history' then 'From birth histories.'
                else 'From the answers in `' || outcomes.source || '`.'
            end,
            case
                when method like 'preceding_birth%'
                    then
                        'The share dead is taken as q(2), which holds for birth intervals of about '
                        || '30 months.'
                when method = 'brass_trussell'
                    then
                        'Assumes steady fertility and a Coale-Demeny age pattern. The estimate '
                        || 'from women aged 15-19 is unreliable.'
            end,
            case when outcomes.lacks_interval then 'The date assumes that interval too.' end,
            case when corrected.is_corrected then 'Parities have el-Badry''s correction.' end,
            case outcomes.error_method
                when 'jackknife' then 'Errors are by the jackknife over clusters.'
                when 'binomial' then 'Errors are binomial and ignore clustering.'
            end
        ) as assumed
    from expected
    inner join methods using (method)
    inner join {{ ref('int_datasets') }} as datasets using (dataset_id)
    left join outcomes using (dataset_id, dimension, category, method)
    left join reach using (dataset_id, method)
    left join refused using (dataset_id, dimension, category, method)
    left join corrected using (dataset_id, dimension, category, method)
    left join {{ ref('int_short_histories') }} as short using (dataset_id)
    left join doubts using (dataset_id, dimension, category, source)
)

select
    dataset_id,
    dimension,
    category,
    method,
    case
        when lack is not null then 'not_run'
        when weakness is not null then 'flagged'
        else 'ok'
    end as status,
    coalesce(lack, concat_ws(' ', weakness, assumed)) as reason
from assessed
