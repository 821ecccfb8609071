{# The columns `status` and `reason`, from the sentences `lack`, `weakness` and `assumed`. #}
{% macro status_and_reason() -%}
    case
        when lack is not null then 'not_run'
        when weakness != '' then 'flagged'
        else 'ok'
    end as status,
    coalesce(lack, concat_ws(' ', nullif(weakness, ''), nullif(assumed, ''))) as reason
{%- endmacro %}
