<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="IndexedData" class="vtkIndexedData" label="Indexed Data">
      <Documentation short_help="Load the dataset that an index stores."
                     long_help="Load the dataset that an index stores, or a part of it.">
        Gives the stored dataset in its own type, with its values equal to the bit. Volume rendering
        and every stock filter work on it. Only the chosen fields, region and samples are read. The
        points and cells of a mesh are in another order than in its source.
      </Documentation>

      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkPolyData"/>
        </DataTypeDomain>
        <InputArrayDomain name="arrays" attribute_type="any-except-field" optional="1"/>
        <Documentation>An IsoIndex reader.</Documentation>
      </InputProperty>

      <StringVectorProperty name="Fields" command="AddCarriedField" clean_command="ClearCarriedFields"
                            repeat_command="1" number_of_elements_per_command="1" animateable="0">
        <ArrayListDomain name="array_list" input_domain_name="arrays">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Hints>
          <NoDefault/>
        </Hints>
        <Documentation>
          The fields to load. With none chosen, all are. A component's name stands for its vector.
        </Documentation>
      </StringVectorProperty>

      <PropertyGroup label="Fields (all, if none is ticked)">
        <Property name="Fields"/>
      </PropertyGroup>

      <IntVectorProperty name="Stride" command="SetStride" number_of_elements="1" default_values="1">
        <IntRangeDomain name="range" min="1"/>
        <Documentation>
          Takes every nth sample of a structured grid along each axis. A large volume stores every
          fourth sample separately, so multiples of 4 read the least. A mesh is always whole.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="UseRegion" command="SetUseRegion" number_of_elements="1"
                         default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Takes only the cells whose bounding box meets the region. Of a structured grid it takes the
          smallest extent that has them.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="Region" command="SetRegion" number_of_elements="6"
                            default_values="0 1 0 1 0 1">
        <BoundsDomain name="bounds" mode="data_bounds">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </BoundsDomain>
        <Documentation>The least and the greatest x, then y and then z.</Documentation>
      </DoubleVectorProperty>

      <PropertyGroup label="Region" panel_widget="region_box">
        <Property name="UseRegion"/>
        <Property name="Region"/>
      </PropertyGroup>

      <IntVectorProperty name="NumberOfThreads" command="SetNumberOfThreads" number_of_elements="1"
                         default_values="0" animateable="0" panel_visibility="advanced">
        <IntRangeDomain name="range" min="0"/>
        <Documentation>The most threads to use, or 0 for one on each core.</Documentation>
      </IntVectorProperty>

      <Hints>
        <ShowInMenu category="IsoIndex" icon=":/IsoIndex/IndexedData.svg"/>
      </Hints>
    </SourceProxy>

    <SourceProxy name="IndexedSlice" class="vtkIndexedSlice" label="Indexed Slice">
      <Documentation short_help="Cut an index with a plane."
                     long_help="Cut an index with a plane, reading only what the plane meets.">
        Cuts the data with a plane, or with several parallel ones. Applied to an IsoIndex reader, it
        reads only the meta-cells that the plane meets. Applied to any other data, it scans all cells.
      </Documentation>

      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkDataSet"/>
        </DataTypeDomain>
        <InputArrayDomain name="carried" attribute_type="any-except-field" optional="1"/>
        <Documentation>An IsoIndex reader, or any dataset.</Documentation>
      </InputProperty>

      <!-- The names and labels of these two are those of stock Slice, so that scripts move over. -->
      <ProxyProperty name="CutFunction" command="SetCutFunction" label="Slice Type">
        <ProxyGroupDomain name="groups">
          <Group name="implicit_functions"/>
        </ProxyGroupDomain>
        <ProxyListDomain name="proxy_list">
          <Proxy group="implicit_functions" name="Plane"/>
        </ProxyListDomain>
        <Documentation>The plane to cut with.</Documentation>
      </ProxyProperty>

      <DoubleVectorProperty name="ContourValues" label="Slice Offset Values" command="AddOffset"
                            clean_command="ClearOffsets" repeat_command="1" number_of_elements="1"
                            number_of_elements_per_command="1" default_values="0" animateable="1"
                            panel_visibility="advanced">
        <BoundsDomain name="bounds" mode="magnitude">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </BoundsDomain>
        <Hints>
          <NoDefault/>
        </Hints>
        <Documentation>The distance of each slice from the plane, along its normal.</Documentation>
      </DoubleVectorProperty>

      <PropertyGroup label="Slice Offset Values">
        <Property name="ContourValues"/>
      </PropertyGroup>

      <!-- These three only let stock Slice's traces and scripts run. -->
      <ProxyProperty name="HyperTreeGridImplicitFunction" label="HyperTreeGrid Slicer"
                     command="SetHyperTreeGridPlane"
                     panel_visibility="never">
        <ProxyListDomain name="proxy_list">
          <Proxy group="implicit_functions" name="Plane"/>
        </ProxyListDomain>
        <Documentation>Has no effect.</Documentation>
      </ProxyProperty>

      <IntVectorProperty name="GenerateTriangles" label="Triangulate the slice" number_of_elements="1"
                         default_values="1" animateable="0" panel_visibility="never">
        <BooleanDomain name="bool"/>
        <Documentation>Has no effect: a slice always consists of triangles.</Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="MergePoints" label="Merge duplicated points in the slice"
                         number_of_elements="1" default_values="1" animateable="0"
                         panel_visibility="never">
        <BooleanDomain name="bool"/>
        <Documentation>Has no effect: points are always welded.</Documentation>
      </IntVectorProperty>

      <StringVectorProperty name="CarriedFields" command="AddCarriedField"
                            clean_command="ClearCarriedFields" repeat_command="1"
                            number_of_elements_per_command="1" animateable="0">
        <ArrayListDomain name="array_list" input_domain_name="carried">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Hints>
          <NoDefault/>
        </Hints>
        <Documentation>
          The fields to put on the slice. With none chosen, all are. From an index, the others are not
          read.
        </Documentation>
      </StringVectorProperty>

      <PropertyGroup label="Fields (all, if none is ticked)">
        <Property name="CarriedFields"/>
      </PropertyGroup>

      <IntVectorProperty name="NumberOfThreads" command="SetNumberOfThreads" number_of_elements="1"
                         default_values="0" animateable="0" panel_visibility="advanced">
        <IntRangeDomain name="range" min="0"/>
        <Documentation>The most threads to use, or 0 for one on each core.</Documentation>
      </IntVectorProperty>

      <Hints>
        <ShowInMenu category="IsoIndex" icon=":/IsoIndex/IndexedSlice.svg"/>
        <Visibility replace_input="2"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
